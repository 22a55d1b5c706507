//! net.tcp framing: MC-NMF.
