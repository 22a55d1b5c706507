//! FastSerializer's MiniLZO container.
