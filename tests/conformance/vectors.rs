//! Every vector under every profile, and what the suite as a whole promises.

use std::collections::{HashMap, HashSet};

use serde_json::json;
use wireproof::conformance::{self, Case, Class, Demands, Reference, Status, Vector, vectors};
use wireproof::{Format, Profile, RuleKind, codec, gzip};

use crate::{assert_none, run};

/// The rule and offset at which checking, or encoding a `source_text`, stops.
fn fault(vector: &Vector, profile: Profile) -> Option<(&'static str, u64)> {
    let outcome = Case::new(vector).request().codec(profile).and_then(|mut codec| {
        vector.source_text.iter().try_for_each(|text| codec.encode(text.as_bytes()).map(drop))?;
        vector.inputs().iter().try_for_each(|input| codec.check(input))
    });
    outcome.err().map(|error| (error.rule().id(), error.offset()))
}

fn complaints(check: impl Fn(&Vector) -> Option<String>) -> impl Iterator<Item = String> {
    vectors().iter().filter_map(move |it| Some(format!("{}: {}", it.id, check(it)?)))
}

#[test]
fn strict_reports_the_stated_rule_at_the_stated_offset() {
    assert_none(complaints(|vector| {
        let (stated, found) =
            (vector.rule.as_deref().zip(vector.offset), fault(vector, Profile::Strict));
        (stated != found).then(|| format!("states {stated:?}, found {found:?}"))
    }));
}

#[test]
fn the_other_profiles_accept_what_is_stated() {
    for profile in [Profile::Spec, Profile::Dotnet] {
        assert_none(complaints(|vector| {
            let found = fault(vector, profile);
            (found.is_none() != vector.is_accepted_by(profile))
                .then(|| format!("{profile}: {found:?}"))
        }));
    }
}

#[test]
fn every_profile_gives_the_exact_values_and_encodes_them() {
    let cases = conformance::cases(vectors());
    for &profile in Profile::ALL {
        let mut demands = Demands::default();
        (demands.exact, demands.profile) = (true, Some(profile));
        let results = run(&Reference::new(profile), &cases, demands);
        let others = results.cases.iter().filter(|case| case.status != Status::Pass);
        assert_none(others.map(|case| format!("{profile}: {case:?}")));
    }
}

#[test]
fn a_value_is_stated_whenever_some_profile_decodes() {
    assert_none(complaints(|vector| {
        let decodes = |&profile: &Profile| {
            let codec = Case::new(vector).request().codec(profile);
            codec.is_ok_and(|mut codec| {
                vector.inputs().iter().all(|it| codec.decode(it, &mut std::io::sink()).is_ok())
            })
        };
        let stated = vector.xml.is_some() || vector.ops.is_some() || vector.plain_hex.is_some();
        let missing = !stated && vector.source_text.is_none() && Profile::ALL.iter().any(decodes);
        missing.then(|| "has no expected value".into())
    }));
}

#[test]
fn stored_names_are_read() {
    assert_none(complaints(|vector| {
        let name = vector.name.as_deref()?;
        let mut reader = gzip::Reader::new(&vector.inputs()[0][..], Profile::Spec.into());
        let read = reader.header().ok()?.name().map(String::from);
        (read.as_deref() != Some(name)).then(|| format!("has the name {read:?}"))
    }));
}

#[test]
fn every_invalid_vector_has_a_valid_twin() {
    let by_id: HashMap<_, _> = vectors().iter().map(|vector| (&vector.id, vector)).collect();
    assert_none(complaints(|vector| {
        vector.rule.as_ref()?;
        let twin = vector.twin.as_ref().and_then(|id| by_id.get(id));
        let is_sound = twin.is_some_and(|twin| twin.rule.is_none() && twin.format == vector.format);
        (!is_sound).then(|| format!("the twin {:?} is missing or invalid", vector.twin))
    }));
}

/// Whether the input passes once the limits on size are lifted.
fn is_otherwise_valid(vector: &Vector) -> bool {
    let (mut unlimited, mut limits) = (vector.clone(), wireproof::Limits::default());
    (limits.max_input, limits.max_output, limits.max_session) = (u64::MAX, u64::MAX, u64::MAX);
    unlimited.limits = Some(limits);
    fault(&unlimited, Profile::Strict).is_none_or(|(rule, _)| rule.starts_with("limit."))
}

#[test]
fn classes_agree_with_the_rules() {
    assert_none(complaints(|vector| {
        let kind = codec::rules()
            .find(|rule| Some(rule.id()) == vector.rule.as_deref())
            .map(|it| it.kind());
        let lenient =
            vector.accepted_by.iter().any(|&it| it == Profile::Dotnet || !vector.xml_only);
        let why = match (vector.class, kind) {
            (Class::Accept, Some(_)) => "must be accepted, yet breaks a rule",
            (Class::Refuse, None) => "must be refused, yet breaks no rule",
            (Class::Refuse, _) if lenient => "must be refused, yet a source accepts it",
            (Class::Refuse, Some(RuleKind::Limit))
                if vector.limits.is_none() && is_otherwise_valid(vector) =>
            {
                "demands our limits"
            }
            _ if vector.xml_only && kind != Some(RuleKind::Xml) => "is xml_only under another rule",
            _ => return None,
        };
        Some(why.into())
    }));
}

#[test]
fn there_are_at_least_1500_with_distinct_ids_and_inputs() {
    let (mut ids, mut inputs) = (HashSet::new(), HashMap::new());
    assert_none(vectors().iter().filter_map(|vector| {
        assert!(ids.insert(&vector.id), "{} is used twice", vector.id);
        assert!(vector.id.starts_with(&format!("{}.", vector.format)), "{}", vector.id);
        let same = inputs.insert(json!(Case::new(vector).request()).to_string(), &vector.id)?;
        Some(format!("{} has the input of {same}", vector.id))
    }));
    assert!(vectors().len() >= 1500, "only {} vectors", vectors().len());
}

#[test]
fn every_format_has_valid_inputs_past_the_usual_buffers() {
    let size = |vector: &&Vector| vector.inputs().iter().map(Vec::len).sum::<usize>();
    let valid = || vectors().iter().filter(|vector| vector.class == Class::Accept);
    assert!(valid().filter(|it| size(it) > 1024).count() >= 125);
    for &format in Format::ALL {
        assert!(valid().any(|it| it.format == format && size(&it) > 4096), "{format}");
    }
}

#[test]
fn every_rule_has_a_vector() {
    let shown: HashSet<_> = vectors().iter().filter_map(|vector| vector.rule.as_deref()).collect();
    let rules = codec::rules()
        .filter(|rule| !matches!(rule.kind(), RuleKind::Usage | RuleKind::Layer))
        .map(|rule| rule.id());
    assert_none(rules.filter(|id| !shown.contains(id)).map(String::from));
}

/// The records that explaining the vector names, under the profile that reads furthest.
fn records_in(vector: &Vector) -> HashSet<&'static str> {
    let mut records = HashSet::new();
    for mut codec in Profile::ALL.iter().flat_map(|&it| Case::new(vector).request().codec(it)) {
        let mut explain = |input| codec.explain(input, &mut |it| _ = records.insert(it.record));
        let _ = vector.inputs().iter().try_for_each(|input| explain(input));
    }
    records
}

#[test]
fn every_record_has_a_vector_that_really_holds_it() {
    assert_none(complaints(|vector| {
        let covers = vector.covers.as_deref().filter(|_| vector.rule.is_none())?;
        (!records_in(vector).contains(covers)).then(|| format!("holds no {covers}"))
    }));
    for &format in Format::ALL {
        let covering = crate::generated_docs::covering(format);
        let uncovered = codec::records(format)
            .into_iter()
            .filter(|name| !covering.iter().any(|it| it.covers.as_deref() == Some(name)));
        assert_none(uncovered.map(|name| format!("{format}: {name} has no vector")));
    }
}

#[test]
fn the_files_hold_what_the_checked_reader_gives() {
    for &format in Format::ALL {
        let path = format!("{}/spec-vectors/{format}.jsonl", env!("CARGO_MANIFEST_DIR"));
        let read = conformance::parse_vectors(&std::fs::read(path).unwrap()).unwrap();
        assert!(read.iter().eq(vectors().iter().filter(|it| it.format == format)), "{format}");
        let written: String = read.iter().map(|it| format!("{}\n", json!(it))).collect();
        assert!(conformance::parse_vectors(written.as_bytes()).unwrap() == read, "{format}");
    }
}

#[test]
fn a_format_tested_alone_inherits_the_vectors_below_it() {
    for format in [Format::Nbfs, Format::Nbfse] {
        let mut recast = conformance::recast(vectors(), &[format]);
        recast.retain(|vector| vector.format == format);
        assert!(recast.len() > 800, "{format} has only {}", recast.len());
        let misplaced =
            recast.iter().filter(|it| fault(it, Profile::Strict).map(|it| it.1) != it.offset);
        assert_none(misplaced.map(|vector| vector.id.clone()));
        let results =
            run(&Reference::new(Profile::Strict), &conformance::cases(&recast), Demands::default());
        assert_none(results.new_failures().map(|case| format!("{case:?}")));
    }
    assert!(conformance::recast(vectors(), Format::ALL) == vectors());
}
