//! Reading and writing JSON the way certificates need it.

use std::fmt::{self, Write as _};
use std::sync::Arc;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

pub(super) fn shared<S: Serializer>(value: &Arc<Value>, serializer: S) -> Result<S::Ok, S::Error> {
    Value::serialize(value, serializer)
}

const STRING_KEYS: &str = "every key in a certificate is a string";

pub(super) fn to_value(value: &impl Serialize) -> Value {
    serde_json::to_value(value).expect(STRING_KEYS)
}

/// One line. Characters that a terminal would act on are escaped.
pub(super) fn compact(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect(STRING_KEYS);
    if text.contains(char::is_control) {
        let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.to_string() };
        return text.chars().map(escaped).collect();
    }
    text
}

pub(super) fn pretty(value: &impl Serialize) -> String {
    let mut text = String::new();
    indent(&to_value(value), 0, &mut text);
    text
}

fn indent(value: &Value, depth: usize, text: &mut String) {
    let is_scalar = |item: &Value| !item.is_array() && !item.is_object();
    let (brackets, members): (_, Vec<_>) = match value {
        Value::Array(items) if items.iter().all(is_scalar) => {
            return *text += &format!("[{}]", items.iter().map(compact).collect::<Vec<_>>().join(", "));
        }
        Value::Array(items) => (['[', ']'], items.iter().map(|item| (String::new(), item)).collect()),
        Value::Object(map) if !map.is_empty() => {
            (['{', '}'], map.iter().map(|(key, item)| (compact(key) + ": ", item)).collect())
        }
        _ => return *text += &compact(value),
    };
    text.push(brackets[0]);
    for (index, (label, item)) in members.into_iter().enumerate() {
        *text += &format!("{}\n{}{label}", if index == 0 { "" } else { "," }, "  ".repeat(depth + 1));
        indent(item, depth + 1, text);
    }
    *text += &format!("\n{}{}", "  ".repeat(depth), brackets[1]);
}

/// SHA-256 of the compact JSON with sorted keys. It shows a changed case; soundness does not rest on it.
pub(super) fn digest(case: &Value) -> String {
    let text = serde_json::to_vec(&Sorted(case)).expect(STRING_KEYS);
    Sha256::digest(text).iter().fold(String::new(), |mut hex, byte| {
        let _ = write!(hex, "{byte:02x}");
        hex
    })
}

struct Sorted<'a>(&'a Value);

impl Serialize for Sorted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Array(items) => serializer.collect_seq(items.iter().map(Sorted)),
            Value::Object(map) => {
                let mut members: Vec<_> = map.iter().map(|(key, value)| (key, Sorted(value))).collect();
                members.sort_by_key(|(key, _)| *key);
                serializer.collect_map(members)
            }
            scalar => scalar.serialize(serializer),
        }
    }
}

/// The JSON documents in `text`, of which there must be at least one. A repeated key is an error, since another
/// reader might take the copy that `verify` did not check.
pub(crate) fn documents(text: &str) -> Result<Vec<Value>, String> {
    let found = serde_json::Deserializer::from_str(text).into_iter::<Strict>().map(|document| Ok(document?.0));
    match found.collect::<serde_json::Result<Vec<_>>>() {
        Ok(documents) if documents.is_empty() => Err("the file is empty".into()),
        Ok(documents) => Ok(documents),
        Err(error) if error.is_eof() => {
            Err(format!("the file is cut off at line {}, column {}", error.line(), error.column()))
        }
        Err(error) => Err(format!("this is not a JSON certificate: {error}")),
    }
}

struct Strict(Value);

impl<'de> Deserialize<'de> for Strict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(StrictVisitor).map(Self)
    }
}

struct StrictVisitor;

macro_rules! visit_scalars {
    ($($method:ident: $scalar:ty),+) => {
        $(fn $method<E>(self, value: $scalar) -> Result<Value, E> {
            Ok(value.into())
        })+
    };
}

impl<'de> Visitor<'de> for StrictVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(Strict(item)) = access.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some((key, Strict(value))) = access.next_entry::<String, _>()? {
            if map.insert(key.clone(), value).is_some() {
                return Err(de::Error::custom(format!("the key `{key}` stands twice")));
            }
        }
        Ok(map.into())
    }
}

/// The first place where a stated value differs from the recomputed one, in words.
pub(super) fn difference(path: &str, stated: &Value, recomputed: &Value) -> Option<String> {
    let shown = |value: &Value| compact(value).chars().take(120).collect::<String>();
    match (stated, recomputed) {
        _ if stated == recomputed => None,
        (Value::Object(stated), Value::Object(recomputed)) => recomputed.keys().chain(stated.keys()).find_map(|key| {
            let path = format!("{path}{}{key}", if path.is_empty() { "" } else { "." });
            match (stated.get(key), recomputed.get(key)) {
                (Some(stated), Some(recomputed)) => difference(&path, stated, recomputed),
                (Some(_), None) => Some(format!("{path} is stated, and nothing supports it")),
                (None, _) => Some(format!("{path} is missing")),
            }
        }),
        (Value::Array(stated), Value::Array(recomputed)) if stated.len() == recomputed.len() => (0..stated.len())
            .find_map(|index| difference(&format!("{path}[{index}]"), &stated[index], &recomputed[index])),
        _ => Some(format!("{path} is stated as {}, but the witness gives {}", shown(stated), shown(recomputed))),
    }
}
