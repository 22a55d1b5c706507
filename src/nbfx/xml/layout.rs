//! Where indentation may go without changing any text.

use crate::Result;
use crate::nbfx::{Event, Reader, Value};

pub(in crate::nbfx) struct Layout {
    /// For the top level and then each element, in order: whether its content must stay as it is.
    verbatim: std::vec::IntoIter<bool>,
    /// The depth from which everything is printed as it is.
    verbatim_from: Option<usize>,
    /// Whether the innermost open element has a child yet.
    has_child: bool,
}

impl Layout {
    /// Looks through the document, since text can come after the children that it sits beside.
    pub(in crate::nbfx) fn survey(mut reader: Reader<'_>) -> Result<Self> {
        let mut verbatim = vec![false];
        let mut open = vec![0];
        while let Some(event) = reader.next_event()? {
            match event {
                Event::Start(_) => {
                    open.push(verbatim.len());
                    verbatim.push(reader.attributes().iter().any(|attribute| {
                        (attribute.name.prefix, attribute.name.local) == ("xml", "space")
                            && attribute.value != Value::Text("default")
                    }));
                }
                Event::End(_) => _ = open.pop(),
                Event::Text(value) if reader.depth() > 0 || !value.is_white_space() => {
                    verbatim[open.last().copied().unwrap_or(0)] = true;
                }
                _ => {}
            }
        }
        let mut verbatim = verbatim.into_iter();
        let verbatim_from = (verbatim.next() == Some(true)).then_some(0);
        Ok(Self { verbatim, verbatim_from, has_child: false })
    }

    /// Whether a node with `depth` elements around it starts a line.
    pub(super) fn breaks_before_node(&mut self, depth: usize) -> bool {
        let is_first = !std::mem::replace(&mut self.has_child, true) && depth == 0;
        self.verbatim_from.is_none() && !is_first
    }

    pub(super) fn enter(&mut self, depth: usize) {
        self.has_child = false;
        if self.verbatim.next() == Some(true) {
            self.verbatim_from.get_or_insert(depth);
        }
    }

    /// Whether the end tag of the element at `depth` starts a line.
    pub(super) fn leave(&mut self, depth: usize) -> bool {
        let breaks = std::mem::replace(&mut self.has_child, true) && self.verbatim_from.is_none();
        self.verbatim_from.take_if(|from| *from == depth);
        breaks
    }
}
