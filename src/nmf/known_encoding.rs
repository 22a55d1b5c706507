//! The numbers of [`Record::KnownEncoding`](super::Record::KnownEncoding): MC-NMF 2.2.3.4.1.

/// SOAP 1.1 in UTF-8.
pub const SOAP11_UTF8: u8 = 0;
/// SOAP 1.1 in big-endian UTF-16.
pub const SOAP11_UTF16_BE: u8 = 1;
/// SOAP 1.1 in little-endian UTF-16.
pub const SOAP11_UTF16_LE: u8 = 2;
/// SOAP 1.2 in UTF-8.
pub const SOAP12_UTF8: u8 = 3;
/// SOAP 1.2 in big-endian UTF-16.
pub const SOAP12_UTF16_BE: u8 = 4;
/// SOAP 1.2 in little-endian UTF-16.
pub const SOAP12_UTF16_LE: u8 = 5;
/// SOAP 1.2 in MTOM.
pub const MTOM: u8 = 6;
/// Binary XML with the static dictionary.
pub const NBFS: u8 = 7;
/// Binary XML with string tables, as net.tcp uses by default.
pub const NBFSE: u8 = 8;
