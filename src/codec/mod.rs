//! One interface over every format.
