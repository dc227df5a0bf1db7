//! Classes, and their fields and methods. A class has all its members at once, so these are declared before they are used.

use hourglass_ir::{ClassId, FieldId, FunctionId, MethodId, Type};

use super::Declarations;
use crate::{ClassRef, ClassTable, Node, Phrase};

/// What a member of a class is in the IR.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Feature {
    /// A field of this type.
    Field(Type),
    /// A method that runs this function, whose last parameter is the receiver.
    Method(FunctionId),
}

impl<'a> Declarations<'_, 'a> {
    /// The IR's class for one of a table's. All of the table's classes are made when the first is asked for.
    pub fn class<P: Phrase<'a>>(&self, table: &ClassTable<'a, P>, class: ClassRef) -> ClassId {
        let mut classes = self.classes.borrow_mut();
        if classes.is_empty() {
            for &each in table.preorder() {
                let parent = table[each].parent.map(|parent| classes[&parent]);
                classes.insert(each, self.program.add_class(table[each].name, parent));
            }
        }
        classes[&class]
    }

    /// Gives every class of a table its fields and methods. `feature` says what each member is, if anything.
    ///
    /// A method takes the slot of the one that it [overrides](ClassTable::overridden), and otherwise gets a new one.
    pub fn declare_members<P: Phrase<'a>>(
        &self,
        table: &ClassTable<'a, P>,
        mut feature: impl FnMut(&'a Node<P>) -> Option<Feature>,
    ) {
        for &class in table.preorder() {
            let mut fields = Vec::new();
            let mut methods = Vec::new();
            for member in table.own_members(class) {
                match feature(member) {
                    Some(Feature::Field(ty)) => fields.push((member, ty)),
                    Some(Feature::Method(function)) => methods.push((member, function)),
                    None => {}
                }
            }
            let id = self.class(table, class);
            self.declare_fields(id, &fields);
            self.declare_methods(id, &methods, |method| table.overridden(method));
        }
    }

    /// Gives one class its own fields.
    pub fn declare_fields<P: Phrase<'a>>(&self, class: ClassId, fields: &[(&'a Node<P>, Type)]) {
        let ids = self.program.set_fields(class, fields.iter().map(|&(node, ty)| (node.name().text, ty)));
        for (&(node, _), &id) in fields.iter().zip(ids) {
            self.fields.borrow_mut().insert(node.id, id);
        }
    }

    /// Gives one class its own methods, after its ancestors have theirs. `overridden` finds what each overrides.
    pub fn declare_methods<P: Phrase<'a>>(
        &self,
        class: ClassId,
        methods: &[(&'a Node<P>, FunctionId)],
        overridden: impl Fn(&'a Node<P>) -> Option<&'a Node<P>>,
    ) {
        let mut table = Vec::new();
        for &(node, function) in methods {
            let inherited = overridden(node).and_then(|original| self.methods.borrow().get(&original.id).copied());
            let new_slot = || self.program.add_method(node.name().text, class, self.program.function(function).result);
            let slot = inherited.unwrap_or_else(new_slot);
            self.methods.borrow_mut().insert(node.id, slot);
            table.push((slot, function));
        }
        self.program.set_methods(class, &table);
    }

    /// The field that a node declares.
    ///
    /// # Panics
    /// If its class's members have not been declared.
    pub fn field<P: Phrase<'a>>(&self, node: &'a Node<P>) -> FieldId {
        self.find_field(node).unwrap_or_else(|| undeclared("field", node))
    }

    /// The slot of the method that a node declares, for a virtual call.
    ///
    /// # Panics
    /// If its class's members have not been declared.
    pub fn method<P: Phrase<'a>>(&self, node: &'a Node<P>) -> MethodId {
        self.methods.borrow().get(&node.id).copied().unwrap_or_else(|| undeclared("method", node))
    }

    /// The field that has been made for a node, if one has.
    pub fn find_field<P: Phrase<'a>>(&self, node: &'a Node<P>) -> Option<FieldId> {
        self.fields.borrow().get(&node.id).copied()
    }
}

fn undeclared<'a, P: Phrase<'a>>(what: &str, node: &Node<P>) -> ! {
    panic!("the lowering has no {what} for `{}`; call `declare_members` first", node.label())
}
