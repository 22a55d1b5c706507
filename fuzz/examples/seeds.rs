//! Writes the seeds made from the vectors into `FOLDER/<target>/`.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::args_os().nth(1).ok_or(io::Error::other("name a folder"))?);
    for (index, (target, seed)) in wireproof_fuzz::seeds().into_iter().enumerate() {
        fs::create_dir_all(root.join(target))?;
        fs::write(root.join(target).join(format!("seed-{index}")), seed)?;
    }
    Ok(())
}
