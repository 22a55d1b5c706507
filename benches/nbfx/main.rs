//! Binary XML beside .NET's reader and writer, on the same bytes.
//!
//! `WIREPROOF_DOTNET=mono cargo bench --bench nbfx`, or with the path of a `dotnet`. The peer is
//! compiled with `mcs`.

#[path = "../support/mod.rs"]
mod support;
mod workloads;

use std::env;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use wireproof::nbfx::{Decoder, Dictionary, Event, Reader, Value};
use wireproof::{Format, Options, Result};

use support::{Peer, print_heading, print_row, race};
use workloads::Workload;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
const RUNTIME_CONFIG: &str = r#"{"runtimeOptions":{"rollForward":"LatestMajor",
    "framework":{"name":"Microsoft.NETCore.App","version":"3.1.0"}}}"#;

fn main() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let dotnet =
        env::var_os("WIREPROOF_DOTNET").map(|runtime| Dotnet::build(runtime.into(), folder.path()));
    print_heading(".NET");
    for workload in workloads::all() {
        compare(&workload, dotnet.as_ref());
    }
}

fn compare(workload: &Workload, dotnet: Option<&Dotnet>) {
    let Workload { name, format, bytes } = workload;
    let mut xml = Vec::new();
    decoder(*format).decode(bytes, &mut xml).expect("the workload is valid");
    let text = String::from_utf8(xml.clone()).expect("XML is UTF-8");
    let row = |work: &str, task: &str, input: &[u8], ours: &mut dyn FnMut()| {
        let mut peer = dotnet.map(|dotnet| dotnet.start(*format, input));
        let seconds = race(ours, || peer.as_mut()?.turn(task));
        print_row(&format!("{work}: {name}, {} bytes", input.len()), input.len(), seconds);
    };
    // Both sides reuse their reader, except that a session starts afresh.
    let mut reused = decoder(*format);
    let mut read = |work: &mut dyn FnMut(&mut Decoder) -> Result<()>| {
        if *format == Format::Nbfse {
            reused = decoder(*format);
        }
        work(&mut reused).expect("the workload is valid");
    };
    row("Validate, against Read() alone", "skim", bytes, &mut || {
        read(&mut |decoder| decoder.check(bytes))
    });
    row("Read typed values", "read", bytes, &mut || {
        read(&mut |decoder| decoder.read(bytes, touch_everything))
    });
    row("Binary to XML", "to-xml", bytes, &mut || {
        xml.clear();
        read(&mut |decoder| decoder.decode(bytes, &mut xml));
    });
    row("XML to binary", "from-xml", text.as_bytes(), &mut || {
        black_box(workloads::encoder(*format).encode(&text).expect("valid XML"));
    });
    let Some(command) = option_env!("CARGO_BIN_EXE_wireproof").filter(|_| *format == Format::Nbfse)
    else {
        return;
    };
    let file = tempfile::NamedTempFile::new().expect("a scratch file");
    for (work, verb, task, input) in [
        ("The command check, against Read() alone", "check", "skim", &bytes[..]),
        ("The command check, against typed reads", "check", "read", bytes),
        ("The command decode", "decode", "to-xml", bytes),
        ("The command encode", "encode", "from-xml", text.as_bytes()),
    ] {
        std::fs::write(&file, input).expect("a scratch file");
        let mut run = Command::new(command);
        run.args([verb, "-f", format.name()]).arg(file.path()).stdout(Stdio::null());
        row(work, task, input, &mut || assert!(run.status().expect("it starts").success()));
    }
}

fn decoder(format: Format) -> Decoder {
    match format {
        Format::Nbfse => Decoder::session(Options::default()),
        Format::Nbfs => Decoder::new(Dictionary::soap(), Options::default()),
        _ => Decoder::new(Dictionary::empty(), Options::default()),
    }
}

/// Strings and bytes are copied out, since .NET cannot lend them.
fn touch_everything(reader: &mut Reader<'_>) -> Result<()> {
    while let Some(event) = reader.next_event()? {
        match event {
            Event::Start(name) => _ = black_box((name, reader.namespace(), reader.attributes())),
            Event::Text(Value::Text(text)) => _ = black_box(text.to_owned()),
            Event::Text(Value::Bytes(bytes)) => _ = black_box(bytes.to_vec()),
            Event::Text(value) => _ = black_box(value),
            _ => {}
        }
    }
    Ok(())
}

struct Dotnet {
    runtime: PathBuf,
    program: PathBuf,
}

impl Dotnet {
    fn build(runtime: PathBuf, folder: &Path) -> Self {
        let program = folder.join("NbfxBench.exe");
        let mut mcs = Command::new("mcs");
        mcs.args(["-optimize+", "-r:System.Runtime.Serialization", "-r:System.Xml"]);
        mcs.arg(format!("-out:{}", program.display()))
            .arg(format!("{PROJECT}/benches/peers/NbfxBench.cs"));
        assert!(mcs.status().expect("mcs is installed").success(), "the peer does not compile");
        std::fs::write(program.with_extension("runtimeconfig.json"), RUNTIME_CONFIG)
            .expect("a scratch file");
        Self { runtime, program }
    }

    fn start(&self, format: Format, input: &[u8]) -> Peer {
        let file = self.program.with_extension("input");
        std::fs::write(&file, input).expect("a scratch file");
        let mut run = Command::new(&self.runtime);
        run.arg(&self.program).arg(format.name()).arg(file);
        Peer::start(run.arg(format!("{PROJECT}/src/nbfx/static_dictionary.txt")))
            .expect("the runtime starts")
    }
}
