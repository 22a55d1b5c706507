//! The inputs of the reader targets as requests, for other implementations to answer.

use serde_json::{Value, json};

use super::{fastser, nbfx};

/// The request to decode what `target` reads in `data`, if another implementation can be sent that.
pub fn request(target: &str, data: &[u8]) -> Option<Value> {
    let decode = |format: &str, inputs: &[&[u8]]| {
        let inputs: Vec<_> = inputs.iter().map(hex::encode).collect();
        json!({"op": "decode", "format": format, "inputs": inputs})
    };
    Some(match target {
        "nbfx_reader" => decode("nbfs", &[data]),
        "nbfx_session" => decode("nbfse", &nbfx::split_messages(data)),
        // That target also takes the JSON of `explain`.
        "nmf_reader" if !data.starts_with(b"{") => decode("nmf", &[data]),
        "minilzo_reader" => decode("minilzo", &[data]),
        "gzip_reader" => decode("gzip", &[data]),
        "fastser_reader" => {
            let (schema, stream) = fastser::split_schema(data)?;
            let mut request = decode("fastser", &[stream]);
            request["schema"] = serde_json::from_str(&schema?.to_json()).ok()?;
            request
        }
        _ => return None,
    })
}
