//! Everything that the conformance runner reads and did not write.

use std::{num::NonZeroUsize, sync::LazyLock};

use serde_json::json;
use wireproof::Profile;
use wireproof::conformance::{
    self, Adapter, Answer, Case, Demands, Greeting, KnownFailures, Reference, Request, Results,
    Status, Unreadable,
};

use super::memory;

/// The cases whose judging is cheap enough to repeat for every input.
static CASES: LazyLock<Vec<Case<'static>>> = LazyLock::new(|| {
    let is_small = |case: &Case| serde_json::to_vec(case.vector()).is_ok_and(|it| it.len() < 1000);
    conformance::cases(conformance::vectors()).into_iter().filter(is_small).collect()
});

/// Reads `data` as a greeting, a reply and each of the suite's files. Then its first two bytes
/// choose a case, and the rest is judged as an adapter's output and as its message.
pub fn adapter_reply(data: &[u8]) {
    if let Some(greeting) = read(data, Greeting::parse) {
        assert_eq!(Greeting::parse(json!(greeting).to_string().as_bytes()), Ok(greeting));
    }
    if let Some(answer) = read(data, |line| Answer::parse(line, 1)) {
        assert_eq!(Answer::parse(answer.clone().into_line(1).as_bytes(), 1), Ok(answer));
    }
    if let Some(known) = read(data, KnownFailures::parse) {
        assert_eq!(KnownFailures::parse(known.to_string().as_bytes()), Ok(known));
    }
    if let Some(results) = read(data, Results::parse) {
        assert_reports_are_sound(&results);
        assert_eq!(Results::parse(json!(results).to_string().as_bytes()), Ok(results));
    }
    for vector in read(data, conformance::parse_vectors).iter().flatten() {
        let mut demands = Demands::default();
        demands.exact = true;
        assert_judged_safely(&Case::new(vector), &Answer::Accept(vec![data.to_vec()]), demands);
    }
    if let Some((&choice, output)) = data.split_first_chunk() {
        judge(&CASES[usize::from(u16::from_le_bytes(choice)) % CASES.len()], output);
    }
}

fn read<T>(data: &[u8], parse: impl Fn(&[u8]) -> Result<T, Unreadable>) -> Option<T> {
    let parsed = memory::bounded(data.len(), || parse(data));
    parsed.inspect_err(|error| assert_printable(&error.to_string())).ok()
}

fn judge(case: &Case<'_>, output: &[u8]) {
    let (lenient, mut exact) = (Demands::default(), Demands::default());
    exact.exact = true;
    let accepted = Answer::Accept(vec![output.to_vec()]);
    let statuses = [exact, lenient].map(|demands| assert_judged_safely(case, &accepted, demands));
    assert!(statuses[0] != Status::Pass || statuses[1] == Status::Pass, "exact text was failed");
    assert_explained(case, accepted);
    let crashed = Answer::Crash(String::from_utf8_lossy(output).into());
    assert_eq!(assert_judged_safely(case, &crashed, lenient), Status::Crash);
}

/// Gives the same answer to everything.
struct Parrot(Reference, Answer);

impl Adapter for Parrot {
    fn greeting(&self) -> &Greeting {
        self.0.greeting()
    }

    fn ask(&self, _: &Request) -> std::io::Result<Answer> {
        Ok(self.1.clone())
    }
}

/// Whatever the output, a failure has a cause, and nothing else has.
fn assert_explained(case: &Case<'_>, answer: Answer) {
    let parrot = Parrot(Reference::new(Profile::Strict), answer);
    let cases = std::slice::from_ref(case);
    let run = conformance::run(&parrot, cases, Demands::default(), NonZeroUsize::MIN, &|_| {});
    let result = &run.expect("it runs in process").cases[0];
    assert_eq!(result.cause.is_some(), result.failed());
    result.cause.iter().chain(&result.records).for_each(|text| assert_printable(text));
}

fn assert_judged_safely(case: &Case<'_>, answer: &Answer, demands: Demands) -> Status {
    let result = case.judge(answer, demands);
    for text in [Some(&result.detail), result.expected.as_ref(), result.actual.as_ref()] {
        text.inspect(|text| assert_printable(text));
    }
    result.status
}

fn assert_reports_are_sound(results: &Results) {
    let (mut junit, mut html) = (Vec::new(), Vec::new());
    conformance::write_junit(&mut junit, results).expect("JUnit is written");
    let junit = String::from_utf8(junit).expect("JUnit is UTF-8");
    roxmltree::Document::parse(&junit).expect("JUnit is well formed");
    conformance::write_html(&mut html, std::slice::from_ref(results)).expect("the page is written");
    let html = String::from_utf8(html).expect("the page is UTF-8");
    assert!(!html.contains("<script") && !html.contains("<img"), "text became markup");
}

fn assert_printable(text: &str) {
    assert!(!text.contains(char::is_control), "{text:?} is not escaped");
}

/// One of each kind of line and file, and the right output for a spread of cases.
pub fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    let reference = Reference::new(Profile::Strict);
    let jobs = NonZeroUsize::MIN;
    let run = conformance::run(&reference, &CASES[..2], Demands::default(), jobs, &|_| {});
    let mut results = run.expect("the reference runs in process");
    results.cases[0] = CASES[0].judge(&Answer::Crash("<script>".into()), Demands::default());
    let mut seeds = vec![
        json!(reference.greeting()).to_string().into_bytes(),
        json!(results).to_string().into_bytes(),
        json!(CASES[0].vector()).to_string().into_bytes(),
        KnownFailures::of(&results).to_string().into_bytes(),
        Answer::Accept(vec![b"<a/>".to_vec()]).into_line(1).into_bytes(),
        Answer::Refuse("no".into()).into_line(1).into_bytes(),
    ];
    for (choice, case) in (0u16..).zip(CASES.iter()).step_by(16) {
        if let Ok(Answer::Accept(outputs)) = reference.ask(case.request()) {
            seeds.push([&choice.to_le_bytes()[..], &outputs.concat()].concat());
        }
    }
    seeds.into_iter().map(|seed| ("adapter_reply", seed)).collect()
}
