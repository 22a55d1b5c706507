//! `wireproof encode`

mod gzip_flags;

use std::collections::HashSet;
use std::io::{self, IsTerminal, Read, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use wireproof::codec::{Codec, Compression, saved_text};
use wireproof::nbfx::Payload;
use wireproof::{Format, gzip};

use crate::diagnostic::refuse;
use crate::input::Form;
use crate::outcome::{Failure, Outcome, Verdict, printable_path, tell, warn};
use crate::output::{Output, staging::Staged};
use crate::progress::Watched;
use crate::settings::{Settings, one_of, only_with};
use crate::source::{Source, display_name, or_standard_input};
use gzip_flags::GzipFlags;

#[derive(clap::Args)]
pub struct Args {
    /// Several files are a session's messages, or gzip members [default: standard input]
    files: Vec<PathBuf>,
    /// The format to write
    #[arg(short, long, value_parser = one_of(Format::ALL, Format::name))]
    format: Format,
    /// Write to this file, which is replaced only on success; or one file each, into this folder
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How to write the bytes; as text they take one line a message
    #[arg(long, value_name = "FORM", default_value = "bytes")]
    to: Form,
    /// Put this compressed layer around each result; for nmf, around each message
    #[arg(long, value_parser = one_of(Compression::ALL, Compression::name))]
    compression: Option<Compression>,
    /// Make an Azure Service Bus body around the input, as a string unless `bytes` is given
    #[arg(long, value_name = "AS", num_args = 0..=1, require_equals = true, default_missing_value = "string")]
    wrap: Option<Wrap>,
    /// For nmf: write the initiator's direction, to this address
    #[arg(long, value_name = "URI")]
    via: Option<String>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    gzip: GzipFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Wrap {
    String,
    Bytes,
}

pub fn run(mut args: Args) -> Outcome {
    let mut codec = codec(&args)?;
    // WCF compresses the messages of a stream, and never the stream.
    let is_for_envelopes = |layer: &mut _| {
        args.format == Format::Nmf && matches!(*layer, Compression::Gzip | Compression::Deflate)
    };
    if let Some(layer) = args.compression.take_if(is_for_envelopes) {
        codec = codec.envelope_compression(layer);
    }
    let files = or_standard_input(std::mem::take(&mut args.files));
    // One framed stream holds all its messages.
    let groups: Vec<&[PathBuf]> =
        files.chunks(if args.format == Format::Nmf { files.len() } else { 1 }).collect();
    match args.output.as_deref().filter(|path| path.is_dir() && *path != Path::new("-")) {
        Some(folder) => encode_into_folder(&args, &mut codec, &groups, folder),
        None => encode_in_a_row(&args, &mut codec, &groups),
    }
}

fn codec(args: &Args) -> Result<Codec, Failure> {
    if args.settings.has_schema() {
        return Err(Failure::usage("encode takes no --schema: the document names its own ops"));
    }
    if args.wrap.is_some() && !args.format.is_binary_xml() {
        return Err(Failure::usage("--wrap makes binary XML: use -f nbfx"));
    }
    if args.gzip.is_used() {
        only_with("a gzip header flag", Format::Gzip, Some(args.format))?;
    }
    let codec = args.settings.codec(Some(args.format))?;
    let Some(via) = &args.via else { return Ok(codec) };
    only_with("--via", Format::Nmf, Some(args.format)).map(|()| codec.via(via))
}

fn encode_in_a_row(args: &Args, codec: &mut Codec, groups: &[&[PathBuf]]) -> Outcome {
    if args.to == Form::Bytes && args.output.is_none() && io::stdout().is_terminal() {
        return Err(Failure::usage("bytes would garble the terminal: use -o or --to hex"));
    }
    if args.to == Form::Bytes && groups.len() > 1 && args.format != Format::Gzip {
        tell("warning: nothing marks where each message ends; -o FOLDER keeps them apart");
    }
    let mut out = Output::open(args.output.as_deref())?;
    for paths in groups {
        if encode(args, codec, paths, &mut out)? == Verdict::Fail {
            return Ok(Verdict::Fail);
        }
    }
    out.commit().map(|()| Verdict::Pass)
}

/// A file for each group. None is put in place until all are made, and only one is open at a time.
fn encode_into_folder(
    args: &Args,
    codec: &mut Codec,
    groups: &[&[PathBuf]],
    folder: &Path,
) -> Outcome {
    let suffix = if args.format == Format::Gzip { "gz" } else { args.format.name() };
    let (mut taken, mut finished) = (HashSet::new(), Vec::new());
    for paths in groups {
        let mut name = paths[0].file_name().unwrap_or_default().to_owned();
        name.push(format!(".{suffix}"));
        let target = folder.join(name);
        if !taken.insert(target.clone()) {
            return Err(Failure::usage(format!("two inputs would be {}", printable_path(&target))));
        }
        let mut out = Output::open(Some(&target))?;
        if encode(args, codec, paths, &mut out)? == Verdict::Fail {
            return Ok(Verdict::Fail);
        }
        finished.extend(out.close()?);
    }
    finished.into_iter().try_for_each(Staged::replace).map(|()| Verdict::Pass)
}

fn encode(args: &Args, codec: &mut Codec, paths: &[PathBuf], out: &mut Output) -> Outcome {
    let names: Vec<String> = paths.iter().map(|path| display_name(path)).collect();
    let mut inputs = Vec::new();
    let limits = args.settings.options().limits;
    let written = match (args.format, paths) {
        (Format::Gzip, [path]) if args.to == Form::Bytes && args.compression.is_none() => {
            stream_gzip(args, path, out)?
        }
        (Format::Gzip, [path]) => {
            let content = read(args, path)?;
            let admitted = limits.admit_input(content.len() as u64);
            let member = admitted.and_then(|()| compress(args, path, &content[..], Vec::new()));
            member.and_then(|member| write(args, member, out))
        }
        _ => {
            inputs = paths.iter().map(|path| read(args, path)).collect::<Result<_, _>>()?;
            encode_in_memory(args, codec, &inputs).and_then(|bytes| write(args, bytes, out))
        }
    };
    if let Err(error) = written {
        let has_lines = args.format != Format::Nmf && args.format != Format::Minilzo;
        let text = inputs.first().filter(|_| has_lines).and_then(|input| saved_text(input).ok());
        return refuse(&names.join(", "), text.as_deref(), error);
    }
    warn(&names.join(", "), codec.notices());
    Ok(Verdict::Pass)
}

/// Writes one result in the layer and form that the flags ask for.
fn write(args: &Args, mut bytes: Vec<u8>, out: &mut Output) -> wireproof::Result<()> {
    if let Some(layer) = args.compression {
        bytes = layer.compress(&bytes)?;
    }
    if let Some(form) = args.to.as_text() {
        bytes = (form.print(&bytes) + "\n").into_bytes();
    }
    Ok(args.settings.options().limits.cap_output(out).write_all(&bytes)?)
}

fn read(args: &Args, path: &Path) -> Result<impl Deref<Target = [u8]> + use<>, Failure> {
    Source::read(path, args.settings.options().limits.max_input)
}

fn encode_in_memory(
    args: &Args,
    codec: &mut Codec,
    inputs: &[impl Deref<Target = [u8]>],
) -> wireproof::Result<Vec<u8>> {
    let inputs: Vec<&[u8]> = inputs.iter().map(Deref::deref).collect();
    let limits = args.settings.options().limits;
    inputs.iter().try_for_each(|input| limits.admit_input(input.len() as u64))?;
    match (args.wrap, &inputs[..]) {
        (Some(Wrap::Bytes), [bytes]) => codec.wrap_payload(Payload::Bytes(bytes)),
        (Some(Wrap::String), [bytes]) => codec.wrap_payload(Payload::Text(&saved_text(bytes)?)),
        (None, [text]) => codec.encode_next(text),
        _ => codec.encode_connection(&inputs),
    }
}

/// Compressing holds nothing and expands nothing, so only a limit that the user has set applies.
fn stream_gzip(
    args: &Args,
    path: &Path,
    out: &mut Output,
) -> Result<wireproof::Result<()>, Failure> {
    let source = Source::open(path)?;
    let content = Watched::new(source.reader, source.length, true);
    if args.settings.states_max_output() {
        let capped = args.settings.options().limits.cap_output(out);
        return Ok(compress(args, path, content, capped).map(drop));
    }
    let streamed = compress(args, path, content, UntilClosed(out)).map(drop);
    // No content is invalid, so the rest, which may be endless, could change no verdict.
    Ok(if out.is_closed() { Ok(()) } else { streamed })
}

/// Streams the content of `path` into one gzip member.
fn compress<W: Write>(
    args: &Args,
    path: &Path,
    mut content: impl Read,
    out: W,
) -> wireproof::Result<W> {
    let mut writer = gzip::Writer::new(out, &args.gzip.header(path)?, args.gzip.level())?;
    io::copy(&mut content, &mut writer)?;
    writer.finish()
}

/// Fails once nobody reads the output.
struct UntilClosed<'a>(&'a mut Output);

impl Write for UntilClosed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_closed() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
