//! The common ways in which good bytes are spoiled, each with what is left of them.

pub(super) mod mangled;
pub(super) mod prefix;
pub(super) mod trailing;
