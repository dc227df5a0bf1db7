//! Lessons as pages. Each is a Markdown file, and each of its examples gets a link that opens it in the playground.
//!
//! An example is a block after `<!-- include FILE -->`, or a `hourglass` command in a `console` block.

mod links;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::links::Example;

/// Gives the text of a file, by its path from the lessons' folder.
pub type Files<'f> = &'f dyn Fn(&str) -> Option<String>;

/// The name of a lesson's page. `README.md` is the list of them.
pub fn page_name(lesson: &str) -> Option<String> {
    let stem = lesson.strip_suffix(".md").filter(|stem| !stem.contains('/'))?;
    Some(format!("{}.html", if stem == "README" { "index" } else { stem }))
}

/// A lesson's page, for a folder under the playground's.
pub fn page(markdown: &str, files: Files) -> String {
    let commands: Vec<_> = markdown.lines().filter_map(|line| Example::of_command(line, files)).collect();
    let mut events = Vec::new();
    // The links that go after the block that is being read.
    let mut links: Vec<(String, String)> = Vec::new();
    let mut is_console = false;
    let mut is_link_dropped = false;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Html(html) | Event::InlineHtml(html) => match included(&html) {
                Some(path) => {
                    links.extend(Example::of_file(path, &commands, files).map(|each| (path.into(), each.link())))
                }
                // A lesson's text is never markup.
                None if !html.starts_with("<!--") => events.push(Event::Text(html)),
                None => {}
            },
            Event::Start(Tag::CodeBlock(ref kind)) => {
                is_console = matches!(kind, CodeBlockKind::Fenced(name) if &**name == "console");
                events.push(event);
            }
            Event::Text(ref text) if is_console => {
                let examples = text.lines().filter_map(|line| Example::of_command(line, files));
                links.extend(examples.map(|example| (example.title.clone(), example.link())));
                events.push(event);
            }
            Event::End(TagEnd::CodeBlock) => {
                is_console = false;
                events.push(event);
                events.extend(links.drain(..).flat_map(|(title, link)| button(&title, &link)));
            }
            // The manual and the source are not on the site, so a link to them is left as text.
            Event::Start(Tag::Link { link_type, dest_url, title, id }) => match destination(&dest_url) {
                Some(address) => {
                    events.push(Event::Start(Tag::Link { link_type, dest_url: address.into(), title, id }))
                }
                None => is_link_dropped = true,
            },
            Event::End(TagEnd::Link) if is_link_dropped => is_link_dropped = false,
            _ => events.push(event),
        }
    }

    let heading = markdown.lines().find_map(|line| line.strip_prefix("# ")).unwrap_or("A lesson").replace('`', "");
    let (start, rest) = include_str!("../lesson.html").split_once("TITLE").expect("the frame has a title");
    let (middle, end) = rest.split_once("LESSON").expect("the frame has a body");
    let whole = [Event::Html(start.into()), Event::Text(heading.into()), Event::Html(middle.into())];
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, whole.into_iter().chain(events).chain([Event::Html(end.into())]));
    html
}

fn included(comment: &str) -> Option<&str> {
    comment.trim().strip_prefix("<!-- include ")?.strip_suffix(" -->")
}

fn destination(address: &str) -> Option<String> {
    if address.starts_with("https://") || address.starts_with("http://") {
        return Some(address.to_owned());
    }
    page_name(address.split('#').next()?).filter(|name| !name.contains(':'))
}

/// `link` is percent-encoded, so it cannot end its attribute.
fn button(title: &str, link: &str) -> [Event<'static>; 3] {
    [
        Event::Html(
            format!("<a class=\"open\" href=\"../#{}\">Open in the editor: <code>", link.replace('&', "&amp;")).into(),
        ),
        Event::Text(title.to_owned().into()),
        Event::Html("</code></a>\n".into()),
    ]
}

#[cfg(test)]
mod tests {
    fn page(markdown: &str) -> String {
        super::page(markdown, &|path| (path == "a.tri").then(|| "put('<')".to_owned()))
    }

    #[test]
    fn an_included_file_opens_with_the_options_of_its_command() {
        let html = page(
            "<!-- include a.tri -->\n```text\nput('<')\n```\n\n```console\n$ hourglass run a.tri -X case\n<\n```\n",
        );
        assert!(html.contains("href=\"../#v=1&amp;name=a.tri&amp;source=put%28%27%3C%27%29&amp;X=case\">Open in the editor: <code>a.tri"), "{html}");
        assert!(html.contains("X=case&amp;run\">Open in the editor: <code>run a.tri -X case"), "{html}");
    }

    #[test]
    fn links_lead_only_to_lessons_and_the_web() {
        let html = page("[one](02-next.md) [two](../../docs/page.md) [three](javascript:alert(1)) [all](README.md)");
        assert!(html.contains("<a href=\"02-next.html\">one</a> two three <a href=\"index.html\">all</a>"), "{html}");
    }

    #[test]
    fn markup_stays_text() {
        let html = page("# </title><b>\n\n<script>alert(1)</script>\n");
        assert!(!html.contains("<script>") && !html.contains("<b>"), "{html}");
    }
}
