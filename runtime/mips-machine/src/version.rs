//! Which SPIM a program was written for.

use hourglass_source::SourceFile;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    /// SPIM 6.5, which simulates MIPS I. Stanford's course still hands it out.
    Spim6,
    /// SPIM 8.0, which simulates MIPS32.
    #[default]
    Spim8,
}

impl Version {
    /// An exception handler shows which it is, since the two expect it at different addresses.
    pub fn of(files: &[SourceFile]) -> Version {
        const OLD_HANDLER: [&str; 2] = [".ktext", "0x80000080"];
        let starts_old_handler = |line: &str| line.split_whitespace().take(2).eq(OLD_HANDLER);
        let mut candidates = files.iter().map(SourceFile::text).filter(|text| text.contains(OLD_HANDLER[1]));
        let is_old =
            candidates.any(|text| text.lines().filter_map(|line| line.split('#').next()).any(starts_old_handler));
        if is_old { Version::Spim6 } else { Version::Spim8 }
    }

    /// Where an exception sends the machine.
    pub fn exception_vector(self) -> u32 {
        match self {
            Version::Spim6 => 0x8000_0080,
            Version::Spim8 => 0x8000_0180,
        }
    }

    /// Whether a division, signed or not, is carried out. If not, `hi` and `lo` stay as they were. The older one avoids
    /// either operand of the signed division that overflows, and the newer one only the two together.
    pub fn divides(self, dividend: i32, divisor: i32) -> bool {
        match self {
            Version::Spim6 => dividend != i32::MIN && divisor != -1 && divisor != 0,
            Version::Spim8 => dividend.checked_div(divisor).is_some(),
        }
    }

    /// A decimal number as a word. The older one is a 32-bit program, whose C library stops at the largest word.
    pub fn word(self, decimal: i64) -> i32 {
        match self {
            Version::Spim6 => decimal.clamp(i32::MIN.into(), i32::MAX.into()) as i32,
            Version::Spim8 => decimal as i32,
        }
    }
}
