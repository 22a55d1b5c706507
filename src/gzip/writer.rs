use std::fmt;
use std::io::{self, Write};

use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output, create_comp_flags_from_zip_params,
};

use super::{Header, rules};
use crate::{Error, Result};

/// The compressor's choices depend on the pieces that it is given, so it always gets this size.
const PIECE: usize = 64 << 10;
/// Negative window bits ask for bare DEFLATE, with no zlib wrapper.
const BARE_DEFLATE: i32 = -15;

/// Writes one member in constant memory. [`Writer::finish`] completes it; dropping does not.
///
/// The bytes depend only on the header, the level and the content: not on the machine, the clock,
/// how the content is cut into writes, or calls to `flush`, which only flushes the sink. After
/// any error, every later call fails in the same way.
#[must_use = "the member is incomplete until `finish` is called"]
pub struct Writer<W> {
    sink: W,
    compressor: Box<CompressorOxide>,
    pending: Vec<u8>,
    crc: crc32fast::Hasher,
    /// ISIZE: the content's length modulo 2^32.
    size: u32,
    failure: Option<Error>,
}

impl<W: Write> Writer<W> {
    /// Writes `header` to `sink`. Levels run from 0 (stored) to 9 (smallest); 6 is usual.
    ///
    /// # Errors
    /// The level is above 9, the name or comment contains NUL, a field is longer than 65,535
    /// bytes, the extra field is malformed, or `sink` fails.
    pub fn new(mut sink: W, header: &Header, level: u8) -> Result<Self> {
        if level > 9 {
            return Err(rules::LEVEL.at(0, format!("the level is {level}, and the highest is 9")));
        }
        header.admit()?;
        let mut bytes = header.checked_bytes();
        if header.header_crc {
            bytes.extend(header.crc16().to_le_bytes());
        }
        sink.write_all(&bytes)?;
        let flags = create_comp_flags_from_zip_params(level.into(), BARE_DEFLATE, 0);
        Ok(Self {
            sink,
            compressor: Box::new(CompressorOxide::new(flags)),
            pending: Vec::new(),
            crc: crc32fast::Hasher::new(),
            size: 0,
            failure: None,
        })
    }

    /// Writes the last block and the trailer, flushes the sink and returns it.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn finish(mut self) -> Result<W> {
        self.still_sound()?;
        self.compress_pending(TDEFLFlush::Finish)?;
        let trailer = [self.crc.finalize().to_le_bytes(), self.size.to_le_bytes()];
        self.sink.write_all(trailer.as_flattened())?;
        self.sink.flush()?;
        Ok(self.sink)
    }

    fn still_sound(&self) -> Result<()> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.duplicate()))
    }

    fn compress_pending(&mut self, flush: TDEFLFlush) -> Result<()> {
        let pending = std::mem::take(&mut self.pending);
        self.compress(&pending, flush)?;
        self.pending = pending;
        self.pending.clear();
        Ok(())
    }

    fn compress(&mut self, piece: &[u8], flush: TDEFLFlush) -> Result<()> {
        self.crc.update(piece);
        self.size = self.size.wrapping_add(piece.len() as u32);
        let mut written = Ok(());
        let (status, used) = compress_to_output(&mut self.compressor, piece, flush, |blocks| {
            if written.is_ok() {
                written = self.sink.write_all(blocks);
            }
            written.is_ok()
        });
        let complete =
            matches!(status, TDEFLStatus::Okay | TDEFLStatus::Done) && used == piece.len();
        if written.is_ok() && !complete {
            written = Err(io::Error::other(format!("the compressor stopped with {status:?}")));
        }
        written.map_err(Error::from).inspect_err(|error| self.failure = Some(error.duplicate()))
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, content: &[u8]) -> io::Result<usize> {
        self.still_sound()?;
        let taken = &content[..content.len().min(PIECE - self.pending.len())];
        if taken.len() == PIECE {
            self.compress(taken, TDEFLFlush::None)?;
        } else {
            self.pending.extend_from_slice(taken);
            if self.pending.len() == PIECE {
                self.compress_pending(TDEFLFlush::None)?;
            }
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.still_sound()?;
        self.sink.flush()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("failure", &self.failure).finish_non_exhaustive()
    }
}
