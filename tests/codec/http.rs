//! HTTP as tools save it.

use serde_json::json;
use wireproof::Format;
use wireproof::codec::Compression;

use crate::{decode, encode, unaided};

const TYPE: &str = "Content-Type: application/soap+msbin1\r\n";

fn message(head: &str, body: &[u8]) -> Vec<u8> {
    [head.as_bytes(), b"\r\n", body].concat()
}

fn sized(head: &str, body: &[u8]) -> Vec<u8> {
    message(&format!("{head}Content-Length: {}\r\n", body.len()), body)
}

fn body(number: usize) -> Vec<u8> {
    encode(Format::Nbfs, &format!("<Body>{number}</Body>"))
}

#[test]
fn an_exchange_gives_each_message_after_where_it_came_from() {
    let exchange = [
        sized(&format!("POST /a--b?x=--> HTTP/1.1\r\n{TYPE}Expect: 100-continue\r\n"), &body(1)),
        b"HTTP/1.1 100 Continue\r\n\r\n".into(),
        sized(&format!("HTTP/1.1 200 OK\r\n{TYPE}"), &body(2)),
        b"\r\n\r\n-----------\r\n\r\nHEAD /logo HTTP/1.1\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n".into(),
        sized("GET /\x1b[2J HTTP/1.1\r\n", b""),
        sized("HTTP/1.1 404 Not Found\r\n", b"<html></html>"),
        sized("POST /\x1b[2J HTTP/2\r\n", &body(3)),
    ];
    let decoded = decode(unaided(), &exchange.concat()).valid();
    insta::assert_snapshot!(decoded.text(), @r"
    <!-- request 1, POST /a-%2Db?x=-%2D> -->
    <Body>1</Body>
    <!-- response 1, 200 OK -->
    <Body>2</Body>
    <!-- request 4, POST /\u{1b}[2J -->
    <Body>3</Body>
    ");
    assert!(decoded.told().contains("HTTP bodies in none of the formats are passed over: 1"));
    roxmltree::Document::parse(&format!("<all>{}</all>", decoded.text())).unwrap();
}

#[test]
fn a_header_counts_only_where_the_bytes_bear_it_out() {
    let [gzip, deflate, zlib] = [Compression::Gzip, Compression::Deflate, Compression::Zlib]
        .map(|it| it.compress(&body(7)).unwrap());
    let ok = |headers: &str| format!("HTTP/1.1 200 OK\r\n{TYPE}{headers}");
    let saved = [
        sized(&ok("Content-Encoding: deflate\r\n"), &deflate),
        sized(&ok("content-encoding: Deflate\r\n"), &zlib),
        sized(
            &ok("Content-Encoding: gzip\r\n").replace("msbin1", "msbin1+gzip"),
            &Compression::Gzip.compress(&gzip).unwrap(),
        ),
        message(&ok("Transfer-Encoding: chunked\r\n"), &body(7)),
        message(&ok("Content-Encoding: gzip\r\nContent-Length: 24\r\n"), &body(7)),
        message(&ok("Content-Encoding: br\r\n"), &body(7)),
        [ok("\n").replace("\r\n", "\n").replace("1.1 200 OK", "2 200").as_bytes(), &body(7)]
            .concat(),
        message(
            &ok("Transfer-Encoding: chunked\r\n"),
            b"1;a=b\r\nB\r\n03\r\n\x0e\x89\x07\r\n0\r\nSum: 1\r\n\r\n",
        ),
    ];
    for one in saved {
        let shown = String::from_utf8_lossy(&one).into_owned();
        for pipeline in [unaided(), unaided().format(Format::Nbfs)] {
            assert_eq!(
                decode(pipeline.clone(), &one).valid().messages(),
                ["<Body>7</Body>"],
                "{shown}"
            );
            assert_eq!(decode(pipeline, &one.repeat(2)).valid().messages().len(), 2, "{shown}");
        }
    }
}

#[test]
fn the_content_type_settles_a_tie_and_takes_the_blame() {
    let ambiguous = b"\x02\x01a\x42\x02\x01";
    let typed = |name: &str, body: &[u8]| {
        sized(&format!("HTTP/1.1 200 OK\r\nContent-Type: application/{name}\r\n"), body)
    };
    assert_eq!(decode(unaided(), &typed("octet-stream", ambiguous)).rules(), ["input.ambiguous"]);
    assert_eq!(
        decode(unaided(), &typed("soap+msbin1", ambiguous)).valid().messages(),
        ["<!--a--><Envelope></Envelope>"]
    );
    assert_eq!(
        decode(unaided(), &typed("soap+msbinsession1", ambiguous)).valid().messages(),
        ["<Envelope></Envelope>"]
    );
    let three = [body(1), b"\x78\x78\x00".into(), body(3)].map(|body| typed("soap+msbin1", &body));
    let decoded = decode(unaided(), &three.concat());
    assert_eq!((decoded.rules(), decoded.messages().len()), (vec!["nbfx.record.reserved"], 2));
}

#[test]
fn broken_http_is_refused_by_its_cause() {
    let ok = format!("HTTP/1.1 200 OK\r\n{TYPE}");
    let chunked = format!("{ok}Transfer-Encoding: chunked\r\n");
    let cases = [
        (message(&format!("{ok}Content-Length: 9\r\n"), &body(1)), "input.http.truncated"),
        (
            message(&format!("{ok}Content-Length: 3\r\nContent-Length: 4\r\n"), &body(1)),
            "input.http.syntax",
        ),
        (ok.clone().into_bytes(), "input.http.syntax"),
        ([sized(&ok, &body(1)), b"junk".into()].concat(), "input.http.syntax"),
        (message(&chunked, b"2\r\nB\x02\x01\r\n0\r\n\r\n"), "input.http.syntax"),
        (message(&chunked, b"4\r\nB\x02\x01"), "input.http.truncated"),
        (message(&chunked, b"2\r\nB\x02\r\n"), "input.http.truncated"),
        (sized(&format!("{ok}Content-Encoding: br\r\n"), b"\x1b\x02\x00\xf8"), "input.http.coding"),
        (sized("GET / HTTP/1.1\r\n", b""), "input.no-message"),
        (sized("HTTP/1.1 200 OK\r\n", b"<html></html>"), "input.text-xml"),
        (br#"{"log":{"entries":[{"#.into(), "input.har"),
    ];
    for (input, rule) in cases {
        assert_eq!(
            decode(unaided(), &input).rules(),
            [rule],
            "{}",
            String::from_utf8_lossy(&input)
        );
    }
}

#[test]
fn a_har_file_gives_its_bodies_however_they_were_stored() {
    let binary = "application/soap+msbin1";
    let entry = |request: &str, response: serde_json::Value| {
        let request = json!({"method": "POST", "url": "https://shop.example/svc", "postData": {"mimeType": binary, "text": request}});
        json!({"request": request, "response": {"status": 200, "statusText": "OK", "content": response}})
    };
    let entries = [
        entry(
            "B\u{e}\u{89}\u{2}",
            json!({"mimeType": binary, "encoding": "base64", "text": "Qg6JAw=="}),
        ),
        entry("Qg6JBA==", json!({"mimeType": "text/html", "text": "<p>gone</p>"})),
        entry("B\u{e}\u{FFFD}\u{5}", json!({"size": 0})),
    ];
    let har = serde_json::to_string_pretty(&json!({"log": {"version": "1.2", "entries": entries}}))
        .unwrap();
    let decoded = decode(unaided(), format!("\u{FEFF}{har}").as_bytes());
    assert_eq!(decoded.messages(), ["<Body>2</Body>", "<Body>3</Body>", "<Body>4</Body>"]);
    assert!(decoded.text().starts_with("<!-- request 1, POST https://shop.example/svc -->\n"));
    assert_eq!(decoded.rules(), ["input.mangled"]);
}
