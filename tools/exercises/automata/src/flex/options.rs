//! `%option`. Most options change only the C that flex writes; a few change what the patterns mean.

use hourglass_source::closest;

use super::Reader;

/// Each may have `no` before it.
const OPTIONS: &str = "7bit 8bit align always-interactive array backup batch bison-bridge bison-locations c++ caseful \
    case-sensitive caseless case-insensitive debug default ecs extra-type fast full header header-file input interactive \
    lex-compat line main meta-ecs never-interactive outfile perf-report pointer posix-compat prefix read reentrant reject \
    stack stdinit stdout tables-file tables-verify unistd unput verbose warn yyclass yylineno yymore yywrap \
    yy_push_state yy_pop_state yy_top_state yy_scan_buffer yy_scan_bytes yy_scan_string yyalloc yyrealloc yyfree \
    yyget_column yyset_column yyget_debug yyset_debug yyget_extra yyset_extra yyget_in yyset_in yyget_leng yyget_lineno \
    yyset_lineno yyget_lloc yyset_lloc yyget_lval yyset_lval yyget_out yyset_out yyget_text";

impl Reader<'_> {
    /// Reads the rest of an `%option` line.
    pub(super) fn options(&mut self, line: &str) {
        // Every other piece is a value in quotation marks.
        let outside_quotes = line.split('"').step_by(2);
        for word in outside_quotes.flat_map(|piece| piece.split([' ', '\t', '='])).filter(|word| !word.is_empty()) {
            if word.starts_with('/') {
                return self.warn(word, "flex would refuse a comment after `%option`", "put it on a line of its own");
            }
            self.option(word);
        }
    }

    fn option(&mut self, word: &str) {
        let lowered = word.to_lowercase();
        let name = lowered.trim_start_matches("no");
        // Each `no` turns it over.
        let is_on = (lowered.len() - name.len()).is_multiple_of(2 * "no".len());
        match name {
            "caseless" | "case-insensitive" => self.flags.ignores_case = is_on,
            "caseful" | "case-sensitive" => self.flags.ignores_case = !is_on,
            "posix-compat" => self.flags.count_takes_sequence = is_on,
            "lex-compat" => {
                self.flags.count_takes_sequence = is_on;
                self.flags.pastes_definitions = is_on;
            }
            "default" => self.specification.stops_if_unmatched = !is_on,
            _ if OPTIONS.split(' ').any(|known| known == name) => {}
            _ => {
                let help = match closest(name, OPTIONS.split(' ')) {
                    Some(near) => format!("did you mean `{}{near}`?", if is_on { "" } else { "no" }),
                    None => "take it out".to_owned(),
                };
                self.warn(word, format!("flex has no option `{word}`"), &help);
            }
        }
    }
}
