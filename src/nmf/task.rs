//! What is wanted of a stream beyond a verdict.

use std::io::Write;

use crate::Annotation;

pub(super) enum Task<'a> {
    Check,
    Decode(&'a mut dyn Write),
    Explain(&'a mut dyn FnMut(Annotation)),
}
