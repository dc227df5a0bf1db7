//! The macros that write the dull parts of a front end. Use them through `hourglass::prelude` or `hourglass_kit`, whose
//! traits of the same names have examples.

mod attributes;
mod phrase;
mod types;
mod words;

use proc_macro::TokenStream;
use proc_macro_crate::{FoundCrate, crate_name};
use quote::{format_ident, quote};
use syn::parse_macro_input;

/// Implements the kit's `Phrase` for an enum of phrases.
///
/// The children are the nodes in the fields, in order. The name is the first field that is a `Name`. The label is the
/// variant's name, and then each word that the phrase holds: a name, a string, or any value without a lifetime, such as
/// a number or an operator, as `Debug` writes it.
///
/// | On | Write | To |
/// | --- | --- | --- |
/// | A field | `#[phrase(show = function)]` | Label it with `function(field)` |
/// | A field | `#[phrase(skip)]` | Leave it out altogether |
/// | The enum | `#[phrase(tokens = Token)]` | Declare the aliases `Node`, `Nodes`, `Grammar` and `Rule` beside it |
/// | The enum | `#[phrase(kind = function)]` | Start the label with `function(phrase)`, where that is not `None` |
#[proc_macro_derive(Phrase, attributes(phrase))]
pub fn derive_phrase(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input);
    let kit = kit();
    phrase::expand(&input, &kit).unwrap_or_else(|error| phrase::refuse(&input, &kit, error)).into()
}

/// Writes `new` for a struct of attributes, and implements the kit's `Attributes`.
///
/// Mark each `Attribute` or `Circular` field `#[inherited]` or `#[synthesised]`. `new` takes the other fields in order, and then the
/// evaluator; for a `Tree` it takes the root. Either mark may have options, as in `#[synthesised(name = "type")]`:
///
/// | Option | Means |
/// | --- | --- |
/// | `name = "…"` | The name that users see, if it is not the field's |
/// | `show = function` | `function(&analysis, &value)` displays a value, in place of its `Show` |
/// | `cycle = function` | `function(&analysis, &phrases)` is the error for a value that depends on itself |
/// | `start = value` | What each value of a `Circular` begins as, if not the default |
///
/// `#[editor(declaration = Self::declaration, environment = Self::environment)]` above the struct gives the language
/// server its definitions, references, renaming, outline and completion. Each is a `function(&analysis, node)`, and is
/// asked of any phrase. `declares = function` says which phrases are declarations, if those two do not show it.
/// `fixed = function` lists the declarations that must not be renamed, each with the reason.
#[proc_macro_derive(Attributes, attributes(inherited, synthesised, synthesized, editor))]
pub fn derive_attributes(input: TokenStream) -> TokenStream {
    attributes::expand(&parse_macro_input!(input), &kit()).into()
}

/// Adds a variant to an enum of tokens for each keyword or mark in a string: `#[words("if then else ( ) :=")]`.
///
/// It stands above `#[derive(Logos)]`. The variants have names such as `If` and `ColonEquals`, but a grammar needs
/// only the spellings.
#[proc_macro_attribute]
pub fn words(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut tokens = parse_macro_input!(item);
    let error = words::add(arguments.into(), &mut tokens).err().map(syn::Error::into_compile_error);
    quote!(#error #tokens).into()
}

/// The path of the kit in the crate being compiled, which has it directly or through `hourglass`.
fn kit() -> proc_macro2::TokenStream {
    let dependency = |package: &str| match crate_name(package).ok()? {
        FoundCrate::Name(name) => Some(format_ident!("{name}")),
        FoundCrate::Itself => Some(format_ident!("{}", package.replace('-', "_"))),
    };
    match (dependency("hourglass-kit"), dependency("hourglass")) {
        (Some(kit), _) => quote!(::#kit),
        (None, Some(hourglass)) => quote!(::#hourglass::kit),
        (None, None) => quote!(::hourglass::kit),
    }
}
