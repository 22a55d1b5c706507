//! The FastSerializer stream, versions 2.2 and 2.1.
