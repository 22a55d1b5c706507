//! The bytes that have been read of an input.

use std::io::{self, Read};
use std::ops::Deref;

use memmap2::MmapMut;

use crate::codec::read_some;

/// From this size a file goes into huge pages. Paging in ordinary ones takes as long as checking it.
const HUGE_PAGE: u64 = 2 << 20;

pub(super) enum Store {
    Heap(Vec<u8>),
    /// Anonymous memory, and how much of it is filled. The file itself is not mapped.
    Pages(MmapMut, usize),
}

impl Store {
    /// Makes room for `total` bytes in all.
    pub(super) fn reserve(&mut self, total: u64) -> io::Result<()> {
        let size = usize::try_from(total).unwrap_or(usize::MAX);
        let is_long = cfg!(target_os = "linux") && total >= HUGE_PAGE && size > self.len();
        match self {
            Self::Heap(bytes) if !is_long => {
                bytes.try_reserve_exact(size.saturating_sub(bytes.len()))?
            }
            Self::Pages(pages, _) if pages.len() >= size => {}
            _ => {
                let mut pages = MmapMut::map_anon(size)?;
                // A system without huge pages refuses, and gives ordinary ones.
                #[cfg(target_os = "linux")]
                let _ = pages.advise(memmap2::Advice::HugePage);
                pages[..self.len()].copy_from_slice(self);
                *self = Self::Pages(pages, self.len());
            }
        }
        Ok(())
    }

    /// Adds all that `source` gives.
    pub(super) fn read_from(&mut self, mut source: impl Read) -> io::Result<()> {
        match self {
            Self::Heap(bytes) => source.read_to_end(bytes).map(drop),
            Self::Pages(pages, filled) => {
                while let count @ 1.. = read_some(&mut source, &mut pages[*filled..])? {
                    *filled += count;
                }
                // The file may be longer than it said.
                let mut rest = Vec::new();
                source.read_to_end(&mut rest)?;
                if !rest.is_empty() {
                    rest.try_reserve(self.len())?;
                    rest.splice(..0, self.iter().copied());
                    *self = Self::Heap(rest);
                }
                Ok(())
            }
        }
    }
}

impl Deref for Store {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, filled) => &pages[..*filled],
        }
    }
}
