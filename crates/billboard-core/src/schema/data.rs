//! What every type in an effect can do, and how options and lists do it.

use std::sync::Arc;

use super::checker::Checker;
use super::describe::{Field, Kind};
use super::value::Value;
use crate::check;
use crate::error::{Error, Result};

/// The parts of a value. It is the half of [`Data`] that works without knowing the type.
pub trait Node {
    fn read(&self) -> Value;

    /// The first file format that has this value, leaving aside its parts.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    fn since(&self) -> u32 {
        1
    }

    fn fields(&self) -> Vec<(&'static Field, &dyn Node)> {
        Vec::new()
    }

    fn fields_mut(&mut self) -> Vec<(&'static Field, &mut dyn Node)> {
        Vec::new()
    }

    fn entry(&self, _index: usize) -> Option<&dyn Node> {
        None
    }

    fn entry_mut(&mut self, _index: usize) -> Option<&mut dyn Node> {
        None
    }

    /// Leaves it unchanged if the value is of another kind, and says what was expected.
    fn write(&mut self, value: &Value) -> Result<(), String>;
}

/// A type that a field of an effect can have.
pub trait Data: Node + Clone {
    const KIND: Kind;

    fn from_value(value: &Value) -> Result<Self, String>;

    /// Checks it against the limits of the field that holds it.
    fn check(&self, field: &Field, checker: &mut Checker<'_>);

    /// Every problem of a struct or an enum that stands alone.
    fn all_problems(&self) -> Vec<Error> {
        Checker::run(|checker| self.check(&Field::BLANK, checker))
    }

    fn first_problem(&self) -> Result<()> {
        self.all_problems().into_iter().next().map_or(Ok(()), Err)
    }
}

/// [`Node::write`], which is the same for every type.
macro_rules! write_from_value {
    () => {
        fn write(&mut self, value: &$crate::schema::Value) -> Result<(), String> {
            *self = <Self as $crate::schema::data::Data>::from_value(value)?;
            Ok(())
        }
    };
}
pub(crate) use write_from_value;

pub fn read_fields(node: &dyn Node) -> Vec<(&'static str, Value)> {
    node.fields().into_iter().map(|(field, part)| (field.name, part.read())).collect()
}

/// Writes the named fields of a struct or a variant, and leaves the others.
pub fn write_fields<T: Node>(mut node: T, values: &[(&str, Value)]) -> Result<T, String> {
    for (name, value) in values {
        let mut fields = node.fields_mut();
        let Some(index) = fields.iter().position(|(field, _)| field.name == *name) else {
            let names: Vec<_> = fields.iter().map(|(field, _)| field.name).collect();
            return Err(format!("no field `{name}`; its fields are {names:?}"));
        };
        fields[index].1.write(value).map_err(|wanted| format!("in `{name}` {wanted}"))?;
    }
    Ok(node)
}

impl<T: Data> Node for Option<T> {
    write_from_value!();

    fn read(&self) -> Value {
        self.as_ref().map_or(Value::None, T::read)
    }

    fn since(&self) -> u32 {
        self.as_ref().map_or(1, T::since)
    }

    fn fields(&self) -> Vec<(&'static Field, &dyn Node)> {
        self.as_ref().map(T::fields).unwrap_or_default()
    }

    fn fields_mut(&mut self) -> Vec<(&'static Field, &mut dyn Node)> {
        self.as_mut().map(T::fields_mut).unwrap_or_default()
    }
}

impl<T: Data> Data for Option<T> {
    const KIND: Kind = Kind::Optional(&T::KIND);

    fn from_value(value: &Value) -> Result<Self, String> {
        match value {
            Value::None => Ok(None),
            other => T::from_value(other).map(Some),
        }
    }

    fn check(&self, field: &Field, checker: &mut Checker<'_>) {
        if let Some(value) = self {
            value.check(field, checker);
        }
    }
}

/// Keeps a large struct that few use out of its owner.
impl<T: Data> Node for Arc<T> {
    write_from_value!();

    fn read(&self) -> Value {
        T::read(self)
    }

    fn fields(&self) -> Vec<(&'static Field, &dyn Node)> {
        T::fields(self)
    }

    fn fields_mut(&mut self) -> Vec<(&'static Field, &mut dyn Node)> {
        T::fields_mut(Arc::make_mut(self))
    }
}

impl<T: Data> Data for Arc<T> {
    const KIND: Kind = T::KIND;

    fn from_value(value: &Value) -> Result<Self, String> {
        T::from_value(value).map(Self::new)
    }

    fn check(&self, field: &Field, checker: &mut Checker<'_>) {
        T::check(self, field, checker);
    }
}

fn check_list<T: Data>(entries: &[T], field: &Field, checker: &mut Checker<'_>) {
    checker.add(check::length("", entries.len(), field.length.clone()));
    // Entries beyond the limit go unread, so that a huge list is refused quickly.
    for (index, entry) in entries.iter().take(*field.length.end()).enumerate() {
        if T::KIND.has_fields() {
            entry.check(field, &mut checker.entry(index));
        } else if let Some(problem) = Checker::run(|own| entry.check(field, own)).pop() {
            // A list of plain numbers can be very long, so it has one problem at most.
            return checker.add(Err(problem));
        }
    }
}

macro_rules! list {
    ($list:ty, $entries_mut:expr) => {
        impl<T: Data> Node for $list {
            write_from_value!();

            fn read(&self) -> Value {
                Value::List(self.iter().map(T::read).collect())
            }

            fn entry(&self, index: usize) -> Option<&dyn Node> {
                Some(self.get(index)?)
            }

            fn entry_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
                Some($entries_mut(self).get_mut(index)?)
            }
        }

        impl<T: Data> Data for $list {
            const KIND: Kind = Kind::List(&T::KIND);

            fn from_value(value: &Value) -> Result<Self, String> {
                let Value::List(entries) = value else { return Err("a `Value::List`".into()) };
                entries.iter().map(T::from_value).collect()
            }

            fn check(&self, field: &Field, checker: &mut Checker<'_>) {
                check_list(self, field, checker);
            }
        }
    };
}
list!(Vec<T>, Vec::as_mut_slice);
list!(Arc<[T]>, Arc::make_mut);
