//! gzip with a stored file name: RFC 1952.
