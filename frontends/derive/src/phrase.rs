//! `#[derive(Phrase)]`. Each method is one `match`, and each arm hands the variant's fields to the kit's `Part`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Field, Ident, Lifetime, Result, Type, Variant, parse_quote};

use crate::types::{has_lifetime, is_named};

/// What a field means to its phrase.
enum Role {
    /// It may hold nodes and words, and its `Part` says which.
    Part,
    /// It is a word of the label, as `Debug` writes it.
    Word,
    /// It is a word of the label, as this function writes it.
    Shown(Expr),
    Skipped,
}

/// One variant's arm in each method.
struct Arms {
    children: TokenStream,
    name: TokenStream,
    label: TokenStream,
}

pub fn expand(input: &DeriveInput, kit: &TokenStream) -> Result<TokenStream> {
    let name = &input.ident;
    let Data::Enum(phrases) = &input.data else {
        let message = format!("all kinds of phrase are one enum: write `enum {name}<'a>`, with a variant for each");
        return Err(Error::new(name.span(), message));
    };
    let lifetime = lifetime(input)?;
    if !phrases.variants.iter().any(|variant| variant.attrs.iter().any(|mark| mark.path().is_ident("default"))) {
        let message = "no phrase stands in for what fails to parse: derive `Default`, and add `#[default] Error`";
        return Err(Error::new(name.span(), message));
    }
    let options = options(&input.attrs)?;
    let aliases = options.tokens.map(|tokens| aliases(input, &lifetime, &tokens, kit));
    let special_kind = match options.kind {
        Some(function) => quote!(#function(self)),
        None => quote!(None::<&str>),
    };
    let arms = phrases.variants.iter().map(|variant| arms(variant, kit)).collect::<Result<Vec<_>>>()?;
    let children = arms.iter().map(|arms| &arms.children);
    let names = arms.iter().map(|arms| &arms.name);
    let labels = arms.iter().map(|arms| &arms.label);
    let generics = &input.generics;
    Ok(quote! {
        #aliases

        #[automatically_derived]
        #[allow(unused_mut, unused_variables)]
        impl<#lifetime> #kit::Phrase<#lifetime> for #name #generics {
            fn children(self, mut visit: impl FnMut(&#lifetime #kit::Node<Self>)) {
                match self { #(#children)* }
            }

            fn name(self) -> Option<#kit::Name<#lifetime>> {
                match self { #(#names)* }
            }

            fn label(self) -> String {
                let special_kind = #special_kind;
                let mut words = Vec::<String>::new();
                match self { #(#labels)* }
                words.join(" ")
            }
        }
    })
}

/// The error, and an empty implementation so that every use of the phrases is not an error too.
pub fn refuse(input: &DeriveInput, kit: &TokenStream, error: Error) -> TokenStream {
    let name = &input.ident;
    let generics = &input.generics;
    let error = error.into_compile_error();
    let Ok(lifetime) = lifetime(input) else { return error };
    let tokens = options(&input.attrs).ok().and_then(|options| options.tokens);
    let aliases = tokens.map(|tokens| aliases(input, &lifetime, &tokens, kit));
    quote! {
        #error
        #aliases
        impl<#lifetime> #kit::Phrase<#lifetime> for #name #generics {
            fn children(self, _: impl FnMut(&#lifetime #kit::Node<Self>)) {}
        }
    }
}

/// The lifetime of the arena, which is the enum's only parameter.
fn lifetime(input: &DeriveInput) -> Result<Lifetime> {
    let first = input.generics.lifetimes().next();
    if input.generics.params.len() > usize::from(first.is_some()) {
        let message = format!("phrases have one parameter, the arena's lifetime: write `{}<'a>`", input.ident);
        return Err(Error::new(input.generics.span(), message));
    }
    Ok(first.map_or(parse_quote!('a), |parameter| parameter.lifetime.clone()))
}

/// What `#[phrase(…)]` says on the enum.
#[derive(Default)]
struct Options {
    kind: Option<Expr>,
    tokens: Option<Type>,
}

fn options(marks: &[Attribute]) -> Result<Options> {
    let mut options = Options::default();
    for mark in marks.iter().filter(|mark| mark.path().is_ident("phrase")) {
        mark.parse_nested_meta(|option| {
            if option.path.is_ident("kind") {
                options.kind = Some(option.value()?.parse()?);
            } else if option.path.is_ident("tokens") {
                options.tokens = Some(option.value()?.parse()?);
            } else {
                return Err(
                    option.error("on the enum, write `#[phrase(tokens = Token)]` or `#[phrase(kind = function)]`")
                );
            }
            Ok(())
        })?;
    }
    Ok(options)
}

/// The kit's types, for these phrases and tokens.
fn aliases(input: &DeriveInput, lifetime: &Lifetime, tokens: &Type, kit: &TokenStream) -> TokenStream {
    let DeriveInput { vis, ident, generics, .. } = input;
    quote! {
        /// A phrase with an id and a span, in the arena.
        #vis type Node<#lifetime> = &#lifetime #kit::Node<#ident #generics>;
        /// A list of nodes, in the arena.
        #[allow(dead_code)]
        #vis type Nodes<#lifetime> = &#lifetime [Node<#lifetime>];
        /// What a grammar's rules are made with.
        #[allow(dead_code)]
        #vis type Grammar<#lifetime> = &#lifetime #kit::Grammar<#lifetime, #tokens>;
        /// A parser of a node, or of something else.
        #[allow(dead_code)]
        #vis type Rule<#lifetime, Output = Node<#lifetime>> = #kit::Rule<#lifetime, #tokens, Output>;
    }
}

fn arms(variant: &Variant, kit: &TokenStream) -> Result<Arms> {
    if let Some(mark) = variant.attrs.iter().find(|mark| mark.path().is_ident("phrase")) {
        return Err(Error::new(mark.span(), "write `#[phrase(…)]` on a field or on the enum, not on a variant"));
    }
    let bindings: Vec<Ident> = (0..variant.fields.len()).map(|position| format_ident!("field_{position}")).collect();
    let mut children = Vec::new();
    let mut names = Vec::new();
    let mut words = Vec::new();
    for (field, value) in variant.fields.iter().zip(&bindings) {
        let ty = &field.ty;
        let span = field.ty.span();
        let part = quote_spanned!(span => <#ty as #kit::Part<'_, Self>>);
        let role = role(field)?;
        if has_lifetime(ty) && !matches!(role, Role::Skipped) {
            children.push(quote!(#part::children(#value, &mut visit);));
            names.push(quote!(.or(#part::name(#value))));
        }
        words.push(match role {
            Role::Part => quote!(#part::words(#value, &mut words);),
            Role::Word => quote_spanned!(span => words.push(format!("{:?}", #value));),
            Role::Shown(function) => quote!(words.push(#function(#value).to_string());),
            Role::Skipped => quote!(),
        });
    }
    let name = &variant.ident;
    let members = variant.fields.members();
    let pattern = quote!(Self::#name { #(#members: #bindings),* });
    let kind = name.to_string();
    Ok(Arms {
        children: quote!(#pattern => { #(#children)* }),
        name: quote!(#pattern => None #(#names)*,),
        label: quote!(#pattern => { words.push(special_kind.unwrap_or(#kind).to_owned()); #(#words)* }),
    })
}

fn role(field: &Field) -> Result<Role> {
    const OWNERS: [(&str, &str); 3] =
        [("Vec", "a slice, `&'a [Node<'a>]`"), ("Box", "`Node<'a>`"), ("String", "`&'a str` or `Name<'a>`")];
    if let Some((_, instead)) = OWNERS.iter().find(|(owner, _)| is_named(&field.ty, owner)) {
        return Err(Error::new(field.ty.span(), format!("phrases live in an arena and are `Copy`: write {instead}")));
    }
    let mut role = match &field.ty {
        ty if has_lifetime(ty) => Role::Part,
        ty if is_named(ty, "Span") => Role::Skipped,
        _ => Role::Word,
    };
    for mark in field.attrs.iter().filter(|mark| mark.path().is_ident("phrase")) {
        mark.parse_nested_meta(|option| {
            role = if option.path.is_ident("show") {
                Role::Shown(option.value()?.parse()?)
            } else if option.path.is_ident("skip") {
                Role::Skipped
            } else {
                return Err(option.error("on a field, write `#[phrase(show = function)]` or `#[phrase(skip)]`"));
            };
            Ok(())
        })?;
    }
    Ok(role)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mistake_is_told_what_to_write() {
        let mistakes = [
            ("struct Phrase<'a>(Node<'a>);", "write `enum Phrase<'a>`"),
            ("enum Phrase<'a, T> { #[default] Error }", "write `Phrase<'a>`"),
            ("enum Phrase<'a> { Print(Node<'a>) }", "add `#[default] Error`"),
            ("enum Phrase<'a> { #[default] Error, Block(Vec<Node<'a>>) }", "write a slice"),
            ("enum Phrase<'a> { #[default] Error, Not(Box<Phrase<'a>>) }", "write `Node<'a>`"),
            ("enum Phrase<'a> { #[default] Error, Text(String) }", "write `&'a str`"),
            ("enum Phrase<'a> { #[default] Error, #[phrase(skip)] Text(u8) }", "on a field or on the enum"),
            ("enum Phrase<'a> { #[default] Error, Text(#[phrase(hide)] u8) }", "`#[phrase(skip)]`"),
            ("#[phrase(skip)] enum Phrase<'a> { #[default] Error }", "`#[phrase(kind = function)]`"),
        ];
        for (item, advice) in mistakes {
            let error = expand(&syn::parse_str(item).unwrap(), &quote!(kit)).unwrap_err().to_string();
            assert!(error.contains(advice), "{item}: {error}");
        }
    }
}
