//! Limits hold inside every layer and for every command, and a refusal names the flag behind it.

use wireproof::codec::Compression;
use wireproof::nmf::{self, Mode, Record};

use crate::Folder;
use crate::support::unhex;

const COMMANDS: [&str; 5] = ["check", "decode", "explain", "explain --json", "explain --html"];

fn framed(content_type: &str, message: &[u8]) -> Vec<u8> {
    let mut writer = nmf::Writer::new(Vec::new());
    let records = [
        Record::Version { major: 1, minor: 0 },
        Record::Mode(Mode::Duplex),
        Record::Via("net.tcp://h/"),
        Record::ExtensibleEncoding(content_type),
        Record::PreambleEnd,
        Record::SizedEnvelope(message),
        Record::End,
    ];
    records.into_iter().for_each(|record| writer.write(record).unwrap());
    writer.finish().unwrap()
}

/// An `nbfs` message inside each layer that can hold it.
fn in_every_layer(message: &[u8]) -> Vec<Vec<u8>> {
    let [gzip, deflate] =
        [Compression::Gzip, Compression::Deflate].map(|it| it.compress(message).unwrap());
    vec![
        framed("application/soap+msbin1+gzip", &gzip),
        framed("application/soap+msbin1+deflate", &deflate),
        hex::encode(&gzip).into_bytes(),
        gzip,
        deflate,
    ]
}

#[test]
fn each_limit_refuses_by_its_own_name_in_every_layer_and_command() {
    let message =
        format!("400176 04016180 04016280 400177 9bb80b {} 9f03010203", "78".repeat(3000));
    let folder = Folder::with(&[]);
    let flags = [
        "depth 1",
        "input 2K",
        "output 2K",
        "string 100",
        "array 2",
        "start-tag 5",
        "attributes 1",
    ];
    for (index, input) in in_every_layer(&unhex(&message)).iter().enumerate() {
        folder.write("m", input);
        for command in COMMANDS {
            folder.run(0, &format!("wireproof {command} m"));
            for flag in flags {
                let told = folder.run(1, &format!("wireproof {command} --max-{flag} m >/dev/null"));
                let name = flag.split(' ').next().unwrap();
                assert!(
                    told.contains(&format!("set by --max-{name}")),
                    "{index}: {command} {flag}: {told}"
                );
            }
        }
    }
}

#[test]
fn minilzo_content_is_input_held_in_memory() {
    let folder = Folder::with(&[]);
    folder.write("m", &Compression::Minilzo.compress(&[0; 100_000]).unwrap());
    let told = folder.run(1, "wireproof check -f fastser --compression minilzo --max-input 2K m");
    assert!(told.contains("set by --max-input") && !told.contains("--max-output"), "{told}");
}

#[test]
fn no_command_writes_more_than_the_output_limit() {
    let folder = Folder::with(&[("m", &format!("4202 {} 01", "420201".repeat(300)))]);
    folder.run(0, "wireproof decode m -o m.xml");
    let commands = [
        "decode m",
        "explain m",
        "explain --json m",
        "explain --html m",
        "encode -f nbfs m.xml",
        "encode -f nbfs --to hex m.xml",
        "encode -f gzip m.xml",
    ];
    for command in commands {
        folder.run(0, &format!("wireproof {command} -o whole"));
        let whole = folder.read("whole");
        folder.run(
            0,
            &format!("wireproof {command} --max-output {} | cmp - whole", whole.len().max(5000)),
        );
        for limit in [10, whole.len() / 2, whole.len() - 1] {
            let told = folder.run(1, &format!("wireproof {command} --max-output {limit} >part"));
            assert!(
                told.contains("--max-output") && folder.read("part").len() <= limit,
                "{command} {limit}"
            );
            folder.run(1, &format!("wireproof {command} --max-output {limit} -o whole"));
            assert_eq!(folder.read("whole"), whole);
        }
    }
}

#[test]
fn bombs_are_refused_in_little_memory() {
    let folder = Folder::with(&[]);
    let attributes = [unhex("400176"), unhex("04016180").repeat(3_000_000), unhex("01")].concat();
    for input in in_every_layer(&attributes) {
        folder.write("m", &input);
        let told = folder.run(1, "ulimit -v 250000; wireproof check m");
        assert!(told.contains("limit of 262144 set by --max-attributes"), "{told}");
    }
    let zeros = Compression::Gzip.compress(&[0; 1 << 20]).unwrap().repeat(400);
    folder.write("m", &framed("application/soap+msbin1+gzip", &zeros));
    for command in COMMANDS {
        let told =
            folder.run(1, &format!("ulimit -v 250000; wireproof {command} --max-input 1M m"));
        assert!(told.contains("set by --max-input"), "{told}");
    }
    // Within the limits but beyond the machine: no verdict, and no abort.
    assert!(folder.run(2, "ulimit -v 250000; wireproof check m").contains("out of memory"));
}
