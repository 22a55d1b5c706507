//! The check on a dictionary's keys, made as they go by.

use super::Value;
use super::equality::Key;
use crate::Rule;
use crate::fastser::op::Kind;
use crate::fastser::rules;

#[derive(Default)]
pub(in crate::fastser) struct Keys<'a> {
    seen: foldhash::HashSet<Key<Value<'a>>>,
    count: usize,
    first_bad: Option<usize>,
}

impl<'a> Keys<'a> {
    /// All those of `array`.
    pub(in crate::fastser) fn of(array: &Value<'a>) -> Self {
        let mut keys = Self::default();
        match array {
            Value::BoolArray(bits) => bits.iter().for_each(|&bit| keys.add(&Value::Bool(bit))),
            Value::ByteArray(bytes) => bytes.iter().for_each(|&byte| keys.add(&Value::Byte(byte))),
            Value::CharArray(text) => text.chars().for_each(|char| keys.add(&Value::Char(char))),
            Value::Group(group) => {
                let mut items = group.node().items();
                while let Some(key) = items.peek() {
                    keys.add(key);
                    keys.repeat(items.stretch() - 1, array.element_kind() != Some(Kind::Owned));
                    items.pass(items.stretch());
                }
            }
            _ => {}
        }
        keys.set_count(array.element_count());
        keys
    }

    pub(in crate::fastser) fn add(&mut self, key: &Value<'a>) {
        let by_value = key.kind().is_some()
            || matches!(key, Value::DbNull | Value::String(_) | Value::Type(_) | Value::Enum(_));
        if self.first_bad.is_none()
            && (matches!(key, Value::Null) || (by_value && !self.seen.insert(Key(key.clone()))))
        {
            self.first_bad = Some(self.count);
        }
        self.count += 1;
    }

    /// Instances that merely look alike are different keys.
    pub(in crate::fastser) fn add_instance(&mut self) {
        self.count += 1;
    }

    /// The last key occurs `extra` more times. In a run they are all one instance.
    pub(in crate::fastser) fn repeat(&mut self, extra: usize, is_run: bool) {
        if extra > 0 && is_run {
            self.first_bad.get_or_insert(self.count);
        }
        self.count += extra;
    }

    /// An array of chars counts UTF-16 units.
    pub(in crate::fastser) fn set_count(&mut self, count: usize) {
        self.count = count;
    }

    /// Why these cannot be the keys of `values` values, if they cannot.
    pub(in crate::fastser) fn fault(&self, values: usize) -> Option<(&'static Rule, String)> {
        if self.count != values {
            return Some((
                &rules::DICTIONARY_LENGTH,
                format!("{} keys and {values} values", self.count),
            ));
        }
        let cause = format!("key {} is null or equals an earlier key", self.first_bad?);
        Some((&rules::DICTIONARY_KEY, cause))
    }
}
