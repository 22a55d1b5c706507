//! A 1 GiB capture of mostly other traffic, beside tshark: `cargo bench --bench capture`.
//!
//! It needs GNU time, and leaves the capture in Cargo's scratch folder.

#[expect(dead_code, reason = "the capture is written a record at a time")]
#[path = "../fuzz/src/packets.rs"]
mod packets;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use packets::{Layout, Segment, connection};
use wireproof::codec::Compression;
use wireproof::{Options, nmf};

const SIZE: usize = 1 << 30;
const AT_ONCE: usize = 200;
const SEGMENT_BYTES: usize = 1460;

fn main() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mixed.pcapng");
    let messages = write_capture(&path);
    let ours =
        Command::new(env!("CARGO_BIN_EXE_wireproof")).arg("decode").arg(&path).output().unwrap();
    assert!(ours.status.success(), "{}", String::from_utf8_lossy(&ours.stderr));
    assert_eq!(String::from_utf8_lossy(&ours.stdout).matches("<!-- ").count(), messages);
    println!("{messages} messages\n\n| Command | Seconds | MB of memory |\n|---|---:|---:|");
    for command in [
        &[env!("CARGO_BIN_EXE_wireproof"), "decode"][..],
        &["tshark", "-n", "-q", "-r"],
        &["tshark", "-n", "-r"],
    ] {
        let mut timed = Command::new("/usr/bin/time");
        timed.args(["-f", "%e %M"]).args(command).arg(&path).stdout(Stdio::null());
        let output = timed.output().unwrap();
        let told = String::from_utf8_lossy(&output.stderr);
        let name = command.join(" ").rsplit('/').next().unwrap().to_owned();
        match told
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .filter(|_| output.status.success())
        {
            Some((seconds, kib)) => println!(
                "| `{name}` | {seconds} | {} |",
                kib.parse::<u64>().unwrap() * 1024 / 1_000_000
            ),
            None => println!("| `{name}` | did not run | |"),
        }
    }
}

/// Returns the number of net.tcp messages in it.
fn write_capture(path: &Path) -> usize {
    let layout = Layout::numbered(2);
    let mut file = BufWriter::new(File::create(path).unwrap());
    file.write_all(&layout.header()).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let (mut written, mut messages, mut port) = (0, 0, 1024_u16);
    let mut open: Vec<std::vec::IntoIter<Segment>> = Vec::new();
    while written < SIZE || !open.is_empty() {
        if written < SIZE && open.len() < AT_ONCE {
            port = port.checked_add(1).unwrap_or(1025);
            let turns = traffic(&mut random, &mut messages);
            let turns: Vec<_> = turns.iter().map(|(side, bytes)| (*side, &bytes[..])).collect();
            open.push(connection(port, random.u32(..), &turns, &mut || SEGMENT_BYTES).into_iter());
        }
        let index = random.usize(..open.len());
        match open[index].next() {
            Some(segment) => {
                let record = layout.record(&segment);
                file.write_all(&record).unwrap();
                written += record.len();
            }
            None => drop(open.swap_remove(index)),
        }
    }
    file.flush().unwrap();
    messages
}

/// One connection: encrypted, a download, calls to a JSON service, or one time in twenty net.tcp.
fn traffic(random: &mut fastrand::Rng, messages: &mut usize) -> Vec<(bool, Vec<u8>)> {
    let kind = random.usize(..20);
    let mut noise = |most: usize| {
        let mut bytes = vec![0; random.usize(100..most)];
        random.fill(&mut bytes);
        bytes
    };
    let tls =
        |data: Vec<u8>| [&[0x17, 3, 3][..], &(data.len() as u16).to_be_bytes(), &data].concat();
    let get = b"GET /item HTTP/1.1\r\nHost: shop.example\r\nAccept: */*\r\n\r\n".to_vec();
    let ok = |headers: &str, body: &[u8]| {
        [
            format!("HTTP/1.1 200 OK\r\n{headers}\r\nContent-Length: {}\r\n\r\n", body.len())
                .as_bytes(),
            body,
        ]
        .concat()
    };
    match kind {
        0 => {
            let call = format!("<Order><Note>{}</Note></Order>", "n".repeat(600));
            *messages += 20;
            let side = |via| nmf::encode(&[&*call; 10], via, Options::default()).unwrap();
            vec![(true, side(Some("net.tcp://shop.example/"))), (false, side(None))]
        }
        1..4 => vec![(true, get), (false, ok("Content-Type: image/jpeg", &noise(200_000)))],
        4..10 => {
            let json = format!("[{}0]", r#"{"id":1,"name":"lamp"},"#.repeat(40));
            let zipped = Compression::Gzip.compress(json.as_bytes()).unwrap();
            let replies = [
                ok("Content-Type: application/json", json.as_bytes()),
                ok("Content-Encoding: gzip", &zipped),
            ];
            (0..10)
                .flat_map(|call| [(true, get.clone()), (false, replies[call % 2].clone())])
                .collect()
        }
        _ => (0..4).flat_map(|_| [(true, tls(noise(600))), (false, tls(noise(16_000)))]).collect(),
    }
}
