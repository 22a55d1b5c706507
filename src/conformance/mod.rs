//! The vectors, and the runner that tests other implementations with them.
