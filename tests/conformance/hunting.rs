//! `hunt` finds what is there, makes it small, and finds nothing else.

use serde_json::json;
use wireproof::conformance::{Adapter, Answer, Case, Demands, Finding, Hunt, Reference, Status};
use wireproof::{Format, Profile};

use crate::faulty;

fn hunt(adapter: &dyn Adapter, format: Format, inputs: usize) -> Vec<Finding> {
    let mut hunt = Hunt::new(adapter, format, Demands::default(), 1);
    let findings = (0..inputs).filter_map(|_| hunt.step().unwrap()).collect();
    assert!(hunt.tested() > inputs as u64 / 2, "{format}: {} of {inputs}", hunt.tested());
    findings
}

#[test]
fn no_profile_of_ours_disagrees_with_us() {
    for &format in Format::ALL {
        for &profile in Profile::ALL {
            let findings = hunt(&Reference::new(profile), format, 60);
            assert!(findings.is_empty(), "{profile}: {findings:?}");
        }
    }
}

#[test]
fn a_lost_sign_shrinks_to_one_record_and_is_reported_once() {
    let adapter = faulty::named("loses a decimal's sign");
    let findings = hunt(&adapter, Format::Nbfs, 1000);
    let [Finding { vector, result, .. }] = &findings[..] else { panic!("{}", json!(findings)) };
    assert_eq!(result.status, Status::WrongValue);
    assert!(vector.inputs()[0].len() <= 21, "{vector:?}");
    assert_eq!(hunt(&adapter, Format::Nbfs, 1000)[0].vector, *vector, "the seed decides");

    let saved = serde_json::to_vec(vector).unwrap();
    let saved = wireproof::conformance::parse_vectors(&saved).unwrap();
    assert!(Case::new(&saved[0]).run(&adapter, Demands::default()).unwrap().failed());
}

#[test]
fn a_missing_check_is_named_by_its_rule() {
    let findings = hunt(&faulty::named("does not check the CRC"), Format::Gzip, 300);
    let [Finding { vector, result, .. }] = &findings[..] else { panic!("{}", json!(findings)) };
    assert_eq!(result.status, Status::WronglyAccepted);
    assert!(vector.topic().contains("crc") && vector.inputs()[0].len() <= 32, "{vector:?}");
}

#[test]
fn an_adapter_may_decline_only_inputs_that_need_a_capability() {
    let adapter = crate::altered(|_| Answer::Unsupported("".into()));
    let mut with_schemas = Hunt::new(&adapter, Format::Fastser, Demands::default(), 1);
    assert!((0..20).all(|_| with_schemas.step().unwrap().is_none()));
    assert_eq!(with_schemas.tested(), 0);
    let mut plain = Hunt::new(&adapter, Format::Nbfs, Demands::default(), 1);
    let finding = (0..20).find_map(|_| plain.step().unwrap()).unwrap();
    assert_eq!(finding.result.status, Status::Crash);
}

#[test]
fn every_input_of_the_corpus_is_tried() {
    let asked = std::sync::Mutex::new(std::collections::HashSet::new());
    let adapter = crate::altered(|request| {
        asked.lock().unwrap().insert(request.inputs.concat());
        crate::right_answer(request)
    });
    let mut demands = Demands::default();
    demands.profile = Some(Profile::Strict);
    let mut hunt = Hunt::new(&adapter, Format::Minilzo, demands, 1);
    assert!((0..400).all(|_| hunt.step().unwrap().is_none()));
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/minilzo_reader");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let kept = paths.filter(|path| path.extension().is_some()).map(|it| std::fs::read(it).unwrap());
    // One that claims more content than a hunt allows is passed over.
    let is_cheap =
        |it: &Vec<u8>| it.last_chunk().is_none_or(|it| u32::from_le_bytes(*it) < 1 << 20);
    let kept: Vec<_> = kept.filter(is_cheap).collect();
    assert!(kept.len() > 5 && kept.iter().all(|input| asked.lock().unwrap().contains(input)));
}
