//! Indents compact JSON on its way out, however deep it is.

use std::io::{self, BufWriter, Write};

pub(crate) struct Indenter<W: Write> {
    out: BufWriter<W>,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    /// Set after an opening bracket, since an empty pair stays on one line.
    has_just_opened: bool,
}

impl<W: Write> Indenter<W> {
    pub(crate) fn new(out: W) -> Self {
        let (depth, in_string, is_escaped, has_just_opened) = Default::default();
        Self { out: BufWriter::new(out), depth, in_string, is_escaped, has_just_opened }
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.out.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
    }

    fn new_line(&mut self) -> io::Result<()> {
        self.out.write_all(b"\n")?;
        (0..self.depth).try_for_each(|_| self.out.write_all(b"  "))
    }

    fn byte(&mut self, byte: u8) -> io::Result<()> {
        if self.in_string {
            self.in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return self.out.write_all(&[byte]);
        }
        let (opens, closes) = (matches!(byte, b'[' | b'{'), matches!(byte, b']' | b'}'));
        self.depth = self.depth.saturating_sub(closes.into());
        if std::mem::replace(&mut self.has_just_opened, opens) != closes {
            self.new_line()?;
        }
        self.out.write_all(&[byte])?;
        self.depth += usize::from(opens);
        self.in_string = byte == b'"';
        match byte {
            b',' => self.new_line(),
            b':' => self.out.write_all(b" "),
            _ => Ok(()),
        }
    }
}

impl<W: Write> Write for Indenter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        bytes.iter().try_for_each(|&byte| self.byte(byte)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
