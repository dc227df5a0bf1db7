//! How a failure's report and the page show Lox's values.

use hourglass::ir::Look;

use super::Lowering;

impl Lowering<'_, '_> {
    pub(super) fn show_values(&self) {
        let program = self.program;
        let class = |name| self.runtime.class(name);
        program.show_objects(class("Value"), |_| Some(Look::Text("nil".into())));
        for (name, content) in [("Boolean", "truth"), ("Number", "number"), ("String", "text")] {
            program.show_objects(class(name), move |boxed| boxed.field(content).map(Look::Like));
        }
        for (name, words) in [("Function", "label"), ("Class", "name")] {
            program.show_objects(class(name), move |value| value.field(words)?.text().map(Look::Text));
        }

        let names: std::collections::HashMap<_, _> =
            self.keys.borrow().iter().map(|(&name, &key)| (key, name.to_owned())).collect();
        program.show_objects(class("Instance"), move |instance| {
            // The newest field comes first in the list.
            let properties = std::iter::successors(instance.field("fields"), |property| property.field("next"));
            let mut fields = Vec::new();
            for property in properties.take(names.len()).take_while(|property| property.class().is_some()) {
                let name = names.get(&property.field("key")?.integer()?)?;
                fields.insert(0, (name.clone(), Look::Like(property.field("value")?)));
            }
            Some(Look::Object(instance.field("class")?.field("name")?.text()? + " instance", fields))
        });
    }
}
