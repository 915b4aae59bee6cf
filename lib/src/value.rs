//! Values as people read them.

use std::fmt;

/// The value of a variable or an expression. It prints as the notation writes it.
///
/// ```
/// let value = weft::load("peterson")?.scheduler().eval("{3, 1} + {2}")?;
/// assert_eq!(value.to_string(), "{1, 2, 3}");
/// # Ok::<(), weft::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// An integer, or the true value of a counter or a stamp.
    Int(i64),
    /// A value of an `enum`, a process, or a description such as that of a mutex.
    Name(String),
    /// `(a, b)`
    Tuple(Vec<Value>),
    /// The fields of a `rec`, in the order of its type.
    Record(Vec<(String, Value)>),
    /// The members, in ascending order.
    Set(Vec<Value>),
    /// A list, an array, or the messages of an `op`.
    List(Vec<Value>),
}

impl Value {
    /// The truth value, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(truth) = self { Some(*truth) } else { None }
    }

    /// The integer, if this is one.
    pub fn as_int(&self) -> Option<i64> {
        if let Value::Int(number) = self { Some(*number) } else { None }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Name(name) => f.write_str(name),
            Value::Tuple(items) => write!(f, "({})", commas(items)),
            Value::Record(fields) => {
                write!(f, "({})", commas(fields.iter().map(|(name, value)| format!("{name}: {value}"))))
            }
            Value::Set(items) => write!(f, "{{{}}}", commas(items)),
            Value::List(items) => write!(f, "[{}]", commas(items)),
        }
    }
}

/// The items with a comma between each two.
pub(crate) fn commas(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
