//! Sets of characters, and the classes of characters that an automaton cannot tell apart.

use std::fmt;
use std::ops::Range;

use hourglass_source::limits::{Budget, TooLarge};
use rustc_hash::FxHashMap;

/// A set of characters, or of bytes. It displays as a pattern would have it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Characters {
    /// In order, with a gap between any two.
    ranges: Vec<Range<u32>>,
}

impl Characters {
    /// Just this one.
    pub fn one(character: u32) -> Self {
        Characters::between(character, character)
    }

    /// From one through another.
    pub fn between(first: u32, last: u32) -> Self {
        Characters::from_iter(std::iter::once(first..last + 1))
    }

    /// Every character of Unicode.
    pub fn unicode() -> Self {
        Characters::from_iter([0..0xD800, 0xE000..0x11_0000])
    }

    /// Every byte.
    pub fn bytes() -> Self {
        Characters::between(0, 255)
    }

    /// Those in either.
    pub fn union(&self, other: &Characters) -> Self {
        self.ranges.iter().chain(&other.ranges).cloned().collect()
    }

    /// Those that are not also in the other.
    pub fn without(&self, other: &Characters) -> Self {
        let mut kept = Vec::new();
        for range in &self.ranges {
            let mut start = range.start;
            for hole in other.ranges.iter().filter(|hole| hole.start < range.end && range.start < hole.end) {
                kept.push(start..hole.start);
                start = hole.end;
            }
            kept.push(start..range.end);
        }
        kept.into_iter().collect()
    }

    /// With both cases of each ASCII letter.
    pub fn in_either_case(&self) -> Self {
        let letters = (b'a'..=b'z').map(|lower| [lower, lower.to_ascii_uppercase()].map(u32::from));
        let present = letters.filter(|cases| cases.iter().any(|&letter| self.contains(letter)));
        self.union(&present.flatten().map(|letter| letter..letter + 1).collect())
    }

    /// Whether it has this one.
    pub fn contains(&self, character: u32) -> bool {
        let at = self.ranges.partition_point(|range| range.end <= character);
        self.ranges.get(at).is_some_and(|range| range.contains(&character))
    }

    /// The least, unless it is empty.
    pub fn first(&self) -> Option<u32> {
        self.ranges.first().map(|range| range.start)
    }

    /// How many it has.
    pub fn count(&self) -> usize {
        self.ranges.iter().map(ExactSizeIterator::len).sum()
    }
}

impl FromIterator<Range<u32>> for Characters {
    fn from_iter<I: IntoIterator<Item = Range<u32>>>(ranges: I) -> Self {
        let mut given: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        given.sort_unstable_by_key(|range| range.start);
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for range in given {
            match ranges.last_mut() {
                Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
                _ => ranges.push(range),
            }
        }
        Characters { ranges }
    }
}

/// One character as a pattern would have it, where `special` ones need a backslash.
fn spelt(character: u32, special: &str) -> String {
    match char::from_u32(character) {
        Some('\n') => r"\n".into(),
        Some('\t') => r"\t".into(),
        Some('\r') => r"\r".into(),
        Some(' ') => "␣".into(),
        Some(plain) if special.contains(plain) => format!("\\{plain}"),
        Some(plain) if plain.is_ascii_graphic() || character > 255 && plain.is_alphanumeric() => plain.into(),
        _ if character < 256 => format!("\\x{character:02X}"),
        _ => format!("\\u{{{character:X}}}"),
    }
}

impl fmt::Display for Characters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (1, Some(only)) = (self.count(), self.first()) {
            return f.write_str(&spelt(only, "\\ε"));
        }
        let is_of_bytes = self.ranges.last().is_none_or(|last| last.end <= 256);
        let others = if is_of_bytes { Characters::bytes() } else { Characters::unicode() }.without(self);
        if others.count() == 0 {
            return f.write_str("any");
        }
        let (negation, shown) = if others.count() < self.count() { ("^", &others) } else { ("", self) };
        write!(f, "[{negation}")?;
        for range in &shown.ranges {
            let [first, last] = [range.start, range.end - 1].map(|end| spelt(end, r"\]^-"));
            match range.len() {
                1 => write!(f, "{first}")?,
                2 => write!(f, "{first}{last}")?,
                _ => write!(f, "{first}-{last}")?,
            }
        }
        f.write_str("]")
    }
}

/// The characters that some sets have, divided into as few classes as still tell the sets apart. An automaton then needs a
/// column for each class, and not for each of a million characters.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// In the order of their least characters.
    classes: Vec<Characters>,
    /// Each stretch of characters with its class, in order.
    stretches: Vec<(Range<u32>, usize)>,
}

impl Alphabet {
    /// The alphabet for these sets.
    ///
    /// # Errors
    /// If there are too many that differ.
    pub fn of(sets: &[&Characters], budget: &Budget) -> Result<Self, TooLarge> {
        let mut cuts: Vec<u32> =
            sets.iter().flat_map(|set| &set.ranges).flat_map(|range| [range.start, range.end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        budget.spend(cuts.len() * sets.len(), "dividing the characters into classes")?;
        let mut alphabet = Alphabet::default();
        let mut by_owners = FxHashMap::default();
        for stretch in cuts.windows(2).map(|pair| pair[0]..pair[1]) {
            let owners: Vec<usize> = (0..sets.len()).filter(|&set| sets[set].contains(stretch.start)).collect();
            if owners.is_empty() {
                continue;
            }
            let class = *by_owners.entry(owners).or_insert(alphabet.classes.len());
            alphabet.classes.resize(alphabet.classes.len().max(class + 1), Characters::default());
            alphabet.classes[class].ranges.push(stretch.clone());
            alphabet.stretches.push((stretch, class));
        }
        Ok(alphabet)
    }

    /// The classes.
    pub fn classes(&self) -> &[Characters] {
        &self.classes
    }

    /// The position of a character's class, if any set has it.
    pub fn class_of(&self, character: u32) -> Option<usize> {
        let at = self.stretches.partition_point(|(stretch, _)| stretch.end <= character);
        self.stretches.get(at).filter(|(stretch, _)| stretch.contains(&character)).map(|&(_, class)| class)
    }
}
