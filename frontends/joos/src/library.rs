//! The library's files. One on the command line replaces the type of the same name.

macro_rules! files {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("library/java/", $name, ".java"), include_str!(concat!("../library/java/", $name, ".java")))),*]
    };
}

pub const FILES: &[(&str, &str)] = files![
    "io/OutputStream",
    "io/PrintStream",
    "io/Serializable",
    "lang/Boolean",
    "lang/Byte",
    "lang/Character",
    "lang/Class",
    "lang/Cloneable",
    "lang/Integer",
    "lang/Number",
    "lang/Object",
    "lang/Short",
    "lang/String",
    "lang/System",
    "util/Arrays",
];
