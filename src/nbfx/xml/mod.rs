//! XML text: the characters that it allows, printing it and reading it.

mod characters;
mod declaration;
mod escape;
mod layout;
mod printer;
mod style;
pub(crate) mod tokens;
mod unescape;
mod value_text;

pub(crate) use characters::is_white_space;
pub(super) use characters::{comment_fault, is_name};
pub(super) use escape::Forbidden;
pub(super) use layout::Layout;
pub(super) use printer::Printer;
pub use style::{XmlStyle, Zone};
pub(super) use value_text::write_value;
