//! How attributes' values are displayed.

use std::rc::Rc;

use crate::{Name, Node, Phrase, Scope};

/// An attribute's value as a few words, for `show attributes` and `explain`.
#[diagnostic::on_unimplemented(
    message = "this attribute's values, of type `{Self}`, cannot be displayed",
    label = "`show attributes` needs words for these",
    note = "write `impl Show for {Self} {{ fn show(&self) -> String {{ … }} }}`",
    note = "or add `show = function` to its mark, as in `#[synthesised(show = Self::show_type)]`"
)]
pub trait Show {
    /// The words. With none, the value is not displayed.
    fn show(&self) -> String;
}

macro_rules! as_displayed {
    ($($ty:ty),*) => {$(
        impl Show for $ty {
            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

as_displayed!(bool, char, u8, i32, u32, i64, u64, usize, f64, &str, String, Name<'_>);

impl<'a, P: Phrase<'a>> Show for &'a Node<P> {
    fn show(&self) -> String {
        self.label()
    }
}

impl<V: Clone> Show for Scope<'_, V> {
    fn show(&self) -> String {
        self.describe(|_| true)
    }
}

impl<V: Show> Show for Option<V> {
    fn show(&self) -> String {
        self.as_ref().map_or("none".to_owned(), V::show)
    }
}

impl<V: Show> Show for [V] {
    fn show(&self) -> String {
        format!("[{}]", self.iter().map(V::show).collect::<Vec<_>>().join(", "))
    }
}

impl<V: Show> Show for Vec<V> {
    fn show(&self) -> String {
        self.as_slice().show()
    }
}

impl<V: Show + ?Sized> Show for Rc<V> {
    fn show(&self) -> String {
        V::show(self)
    }
}
