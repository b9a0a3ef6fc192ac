//! The value of a property.

use base64::Engine;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    /// A string, a name or a node path.
    Text(String),
    List(Vec<Value>),
    Dictionary(Vec<(Value, Value)>),
    /// A constructor of numbers alone, such as a vector or a packed array.
    Numbers(String, Vec<f32>),
    /// Any other constructor.
    Call(String, Vec<Value>),
    /// What could not be parsed, and its line.
    Broken(usize),
}

impl Value {
    /// `None` unless it is finite.
    pub fn number(&self) -> Option<f32> {
        match *self {
            Self::Number(number) => Some(number as f32).filter(|number| number.is_finite()),
            Self::Bool(on) => Some(on.into()),
            _ => None,
        }
    }

    /// `None` unless all are finite.
    pub fn numbers(&self) -> Option<&[f32]> {
        let Self::Numbers(_, numbers) = self else { return None };
        numbers.iter().all(|number| number.is_finite()).then_some(numbers)
    }

    /// Also of a constructor that wraps one, as `NodePath` does.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Call(_, arguments) => arguments.first()?.text(),
            _ => None,
        }
    }

    /// Also of a typed array.
    pub fn list(&self) -> Option<&[Self]> {
        match self {
            Self::List(entries) => Some(entries),
            Self::Call(_, arguments) => arguments.first()?.list(),
            _ => None,
        }
    }

    /// Format 3 lists them, and format 4 has them in base64.
    pub fn bytes(&self) -> Option<Vec<u8>> {
        match self {
            Self::Numbers(_, numbers) => Some(numbers.iter().map(|&byte| byte as u8).collect()),
            other => base64::engine::general_purpose::STANDARD.decode(other.text()?).ok(),
        }
    }

    /// An entry of a dictionary.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Dictionary(entries) = self else { return None };
        entries.iter().find(|entry| entry.0.text() == Some(key)).map(|entry| &entry.1)
    }

    /// The id of a resource, which some files give as a number.
    pub fn id(&self) -> Option<String> {
        match self {
            Self::Number(number) => Some(number.to_string()),
            Self::Numbers(_, numbers) => numbers.first().map(f32::to_string),
            other => other.text().map(str::to_owned),
        }
    }
}
