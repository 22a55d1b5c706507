//! What is made of the reader's events, besides JSON.

mod explain;
mod identity;
mod spelling;
mod tree;

pub(super) use explain::{Explainer, UNTAGGED_RECORDS};
pub(super) use spelling::learn_style;
pub(super) use tree::Tree;
