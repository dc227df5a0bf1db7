//! `#[derive(Attributes)]`: the constructor, the display and the cycles of a struct of attributes.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{
    Data, DataStruct, DeriveInput, Error, Expr, Field, Fields, GenericArgument, Ident, LitStr, Meta, PathArguments,
    Result, Type,
};

use crate::types::is_named;

/// What `#[inherited(…)]` or `#[synthesised(…)]` says of a field.
struct Mark {
    /// The evaluator's method of that name.
    direction: Ident,
    name: String,
    show: Option<Expr>,
    cycle: Option<Expr>,
    start: Option<Expr>,
}

pub fn expand(input: &DeriveInput, kit: &TokenStream) -> TokenStream {
    let Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) = &input.data else {
        let message = "attributes are named fields: write `struct Analysis { #[inherited] depth: Attribute<u32> }`";
        return Error::new(input.ident.span(), message).into_compile_error();
    };
    let tree = fields.named.iter().find(|field| is_named(&field.ty, "Tree")).map(|field| &field.ident);
    let mut parameters = Vec::new();
    let mut values = Vec::new();
    let mut descriptions = Vec::new();
    let mut cycles = Vec::new();
    for field in &fields.named {
        let field_name = &field.ident;
        let ty = &field.ty;
        let mark = match mark(field) {
            Ok(mark) => mark,
            // The error stands for the field's value, so that `new` still exists and no other error follows.
            Err(error) => {
                let error = error.into_compile_error();
                values.push(quote!(#field_name: { #error }));
                continue;
            }
        };
        let Some(Mark { direction, name, show, cycle, start }) = mark else {
            let (given, value) = match root_type(ty) {
                Some(root) => (root, quote!(<#ty>::new(#field_name))),
                None => (ty, quote!(#field_name)),
            };
            parameters.push(quote!(#field_name: #given));
            values.push(quote!(#field_name: #value));
            continue;
        };
        let is_circular = is_named(ty, "Circular");
        values.push(if is_circular {
            let start = start.map_or(quote!(Default::default()), |start| quote!(#start));
            let direction = if direction == "inherited" { quote!(Inherited) } else { quote!(Synthesised) };
            quote!(#field_name: evaluator.circular(#name, #kit::derived::Direction::#direction, #start))
        } else {
            quote!(#field_name: evaluator.#direction(#name))
        });
        descriptions.push(match show {
            Some(show) => quote!(self.#field_name.describe(|value| #show(self, value).to_string())),
            None if is_circular => quote_spanned!(ty.span() => self.#field_name.describe(#kit::Show::show)),
            None => quote_spanned!(ty.span() => #kit::derived::shown(&self.#field_name)),
        });
        if let Some(word) = cycle {
            let advice = "a cycle's phrases are found in the tree: add the field `tree: Tree<Node<'a>>`";
            let Some(tree) = tree else {
                cycles.push(Error::new(word.span(), advice).into_compile_error());
                continue;
            };
            cycles.push(quote! {
                let phrases = #kit::derived::phrases_in(cycle, #name, &self.#tree);
                if !phrases.is_empty() {
                    return Some(#word(self, &phrases));
                }
            });
        }
    }
    let otherwise = match tree {
        Some(tree) => quote!(Some(#kit::derived::unworded(cycle, &self.#tree))),
        None => quote!(None),
    };
    let survey = survey(input, tree, kit).unwrap_or_else(Error::into_compile_error);
    let name = &input.ident;
    let visibility = &input.vis;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    quote! {
        impl #generics #name #arguments #bounds {
            /// The attributes, with no value computed yet.
            #visibility fn new(#(#parameters,)* evaluator: &#kit::derived::Evaluator) -> Self {
                #name { #(#values),* }
            }
        }

        #[automatically_derived]
        impl #generics #kit::Attributes for #name #arguments #bounds {
            fn describe(&self) -> #kit::derived::Described {
                let mut all = Vec::new();
                #(all.extend(#descriptions);)*
                all
            }

            fn word_cycle(&self, cycle: &#kit::derived::Cycle) -> Option<#kit::derived::Diagnostic> {
                #(#cycles)*
                #otherwise
            }

            #survey
        }
    }
}

/// The method that `#[editor(…)]` asks for, if it is there.
fn survey(input: &DeriveInput, tree: Option<&Option<Ident>>, kit: &TokenStream) -> Result<TokenStream> {
    const ADVICE: &str = "write `#[editor(declaration = function, environment = function)]`";
    let Some(mark) = input.attrs.iter().find(|mark| mark.path().is_ident("editor")) else { return Ok(quote!()) };
    let mut functions: [Option<Expr>; 4] = Default::default();
    mark.parse_nested_meta(|option| {
        let position =
            ["declaration", "environment", "declares", "fixed"].iter().position(|name| option.path.is_ident(name));
        functions[position.ok_or_else(|| option.error(ADVICE))?] = Some(option.value()?.parse()?);
        Ok(())
    })?;
    let [Some(declaration), Some(environment), declares, fixed] = functions else {
        return Err(Error::new(mark.span(), ADVICE));
    };
    let tree =
        tree.ok_or_else(|| Error::new(mark.span(), "an editor needs the tree: add the field `tree: Tree<Node<'a>>`"))?;
    let declares = declares.map_or(quote!(None), |declares| quote!(Some(&|node| #declares(self, node))));
    let fixed = fixed.map(|fixed| quote!(#kit::derived::note_fixed(#fixed(self), editing);));
    Ok(quote! {
        fn survey(&self, sources: &#kit::derived::Sources, editing: &mut #kit::derived::Editing) {
            #fixed
            let question = (&self.#tree, sources, editing);
            #kit::derived::survey(question, |node| #declaration(self, node), |node| #environment(self, node), #declares);
        }
    })
}

/// The `N` of `Tree<N>`.
fn root_type(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == "Tree")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    if let GenericArgument::Type(root) = arguments.args.first()? { Some(root) } else { None }
}

/// A field's mark, if it is an attribute.
fn mark(field: &Field) -> Result<Option<Mark>> {
    let is_direction = |name: &Ident| name == "inherited" || name == "synthesised" || name == "synthesized";
    let marks: Vec<_> = field.attrs.iter().filter(|mark| mark.path().get_ident().is_some_and(is_direction)).collect();
    let is_circular = is_named(&field.ty, "Circular");
    let written = match (&marks[..], is_named(&field.ty, "Attribute") || is_circular) {
        ([], false) => return Ok(None),
        ([only], true) => only,
        ([_], false) => {
            return Err(Error::new(field.ty.span(), "this holds a value for each node: write `Attribute<…>`"));
        }
        _ => return Err(Error::new(field.span(), "write one of `#[inherited]` and `#[synthesised]` above this")),
    };
    let direction = if written.path().is_ident("inherited") { "inherited" } else { "synthesised" };
    let name = field.ident.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default();
    let mut mark =
        Mark { direction: Ident::new(direction, field.ty.span()), name, show: None, cycle: None, start: None };
    if matches!(written.meta, Meta::Path(_)) {
        return Ok(Some(mark));
    }
    written.parse_nested_meta(|option| {
        if option.path.is_ident("name") {
            mark.name = option.value()?.parse::<LitStr>()?.value();
        } else if option.path.is_ident("show") {
            mark.show = Some(option.value()?.parse()?);
        } else if option.path.is_ident("cycle") {
            mark.cycle = Some(option.value()?.parse()?);
        } else if option.path.is_ident("start") && is_circular {
            mark.start = Some(option.value()?.parse()?);
        } else if option.path.is_ident("start") {
            return Err(option.error("only a circular attribute has a starting value: write `Circular<…>`"));
        } else {
            return Err(option.error("write `name = \"…\"`, `show = function` or `cycle = function`"));
        }
        Ok(())
    })?;
    Ok(Some(mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mistake_is_told_what_to_write() {
        let mistakes = [
            ("struct Analysis(Attribute<u32>);", "write `struct Analysis {"),
            ("struct Analysis { depth: Attribute<u32> }", "write one of `#[inherited]` and"),
            ("struct Analysis { #[inherited] #[synthesised] depth: Attribute<u32> }", "write one of"),
            ("struct Analysis { #[inherited] depth: u32 }", "write `Attribute<…>`"),
            ("struct Analysis { #[inherited(rename = \"d\")] depth: Attribute<u32> }", "write `name = "),
            ("struct Analysis { #[inherited(cycle = circular)] depth: Attribute<u32> }", "add the field `tree"),
            ("struct Analysis { #[inherited(start = 1)] depth: Attribute<u32> }", "write `Circular<…>`"),
            ("#[editor(declaration = d)] struct Analysis { tree: Tree<N> }", "environment = function"),
        ];
        for (item, advice) in mistakes {
            let error = expand(&syn::parse_str(item).unwrap(), &quote!(kit)).to_string();
            assert!(error.contains(advice), "{item}: {error}");
        }
    }
}
