//! A vector as a question for an adapter, and the judgement of its answer.

use std::{collections::HashSet, io};

use super::compare::{Content, Difference, Place, Spelling};
use super::text::{excerpt, hex_excerpt};
use super::{Adapter, Answer, CaseResult, Class, Operation, Request, Status, Vector};
use crate::{Format, Profile};

/// How hard answers are judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Demands {
    /// Demand .NET's exact text, and not only the same meaning.
    pub exact: bool,
    /// Demand this profile's outcome on every vector, the open ones too.
    pub profile: Option<Profile>,
}

/// One thing to ask of an adapter: to decode a vector, or to encode its value.
#[derive(Clone, Debug)]
pub struct Case<'a> {
    id: String,
    vector: &'a Vector,
    request: Request,
}

/// A judged answer, with what else it tells about the cause of a fault.
#[derive(Clone)]
pub(super) struct Trial {
    pub result: CaseResult,
    /// Where a wrong value is.
    pub place: Option<Box<Place>>,
    /// The expected character there, if it is a text.
    pub character: Option<char>,
    /// The adapter's words on refusing or crashing.
    pub said: String,
    /// What an encoder wrote, unless it is a flood.
    pub written: Option<Vec<Vec<u8>>>,
}

/// Many times what any vector's value needs.
const MOST_WRITTEN: usize = 1 << 20;

/// The cases of `vectors`: each one's own, then one to encode each distinct valid value.
pub fn cases(vectors: &[Vector]) -> Vec<Case<'_>> {
    let mut seen = HashSet::new();
    let encodings = vectors.iter().filter_map(Case::encoding);
    let distinct = encodings.filter(|case| seen.insert(case.request.to_line(0)));
    vectors.iter().map(Case::new).chain(distinct).collect()
}

impl<'a> Case<'a> {
    /// The vector's own case: to decode its bytes, or to refuse its `source_text`.
    pub fn new(vector: &'a Vector) -> Self {
        let (op, inputs) = match &vector.source_text {
            Some(text) => (Operation::Encode, vec![text.clone().into_bytes()]),
            None => (Operation::Decode, vector.inputs().to_vec()),
        };
        let (dictionary, schema) = (vector.dictionary.clone(), vector.schema.clone());
        let request = Request {
            op,
            format: vector.format,
            inputs,
            dictionary,
            schema,
            limits: vector.limits,
        };
        Self { id: vector.id.clone(), vector, request }
    }

    /// The case that encodes the vector's value, if any encoder is asked to.
    pub(super) fn encoding(vector: &'a Vector) -> Option<Self> {
        if vector.class != Class::Accept || vector.limits.is_some() || vector.decode_only {
            return None;
        }
        let mut inputs = Content::of(vector)?.text_forms(vector.schema.as_ref());
        if vector.format == Format::Nmf {
            inputs = vec![Some(inputs.join(&b'\n')).filter(|text| !text.is_empty())?];
        }
        let request =
            Request { op: Operation::Encode, inputs, schema: None, ..Self::new(vector).request };
        Some(Self { id: format!("{}/encode", vector.id), vector, request })
    }

    /// The vector's id, followed by `/encode` if its value is to be encoded.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The vector behind the case.
    pub fn vector(&self) -> &'a Vector {
        self.vector
    }

    /// What an adapter is sent.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// Asks `adapter`, unless its greeting rules the case out, and judges the answer.
    ///
    /// # Errors
    /// Those of [`Adapter::ask`].
    pub fn run(&self, adapter: &dyn Adapter, demands: Demands) -> io::Result<CaseResult> {
        Ok(self.put_to(adapter, demands)?.result)
    }

    pub(super) fn put_to(&self, adapter: &dyn Adapter, demands: Demands) -> io::Result<Trial> {
        match self.beyond(adapter) {
            Some(why) => Ok(self.trial(Status::Unsupported, Difference::new(why), demands)),
            None => Ok(self.weigh(&adapter.ask(&self.request)?, demands)),
        }
    }

    /// Why `adapter` cannot be asked, if so.
    pub(super) fn beyond(&self, adapter: &dyn Adapter) -> Option<String> {
        let greeting = adapter.greeting();
        if !greeting.formats.contains(&self.request.format) {
            return Some(format!("needs the format {}", self.request.format));
        }
        let missing = self.request.needs().find(|need| !greeting.capabilities.contains(need))?;
        Some(format!("needs the capability {missing}"))
    }

    /// Judges an answer to this case. Declining a required case that needs no capability breaks the
    /// protocol, and is a crash.
    pub fn judge(&self, answer: &Answer, demands: Demands) -> CaseResult {
        self.weigh(answer, demands).result
    }

    pub(super) fn weigh(&self, answer: &Answer, demands: Demands) -> Trial {
        let allowed = self.allowed(demands);
        let plain = |why: &str| Difference::new(excerpt(why.as_bytes(), 0));
        let (status, difference) = match answer {
            Answer::Unsupported(why) if !self.may_be_declined(demands) => {
                let said = format!("answered unsupported, but the case needs no capability: {why}");
                (Status::Crash, plain(said.trim_end_matches([':', ' '])))
            }
            Answer::Unsupported(why) => (Status::Unsupported, plain(why)),
            Answer::Crash(why) => (Status::Crash, plain(why)),
            Answer::Timeout(why) => (Status::Timeout, plain(why)),
            Answer::Refuse(_) if allowed.contains(&Class::Refuse) => (Status::Pass, plain("")),
            Answer::Refuse(why) => {
                let expected = Content::of(self.vector).map(|content| content.excerpt());
                (Status::WronglyRefused, Difference { expected, ..plain(why) })
            }
            Answer::Accept(outputs) if !allowed.contains(&Class::Accept) => {
                let (expected, actual) = (Some("a refusal".into()), Some(self.show(outputs)));
                (Status::WronglyAccepted, Difference { expected, actual, ..plain("") })
            }
            Answer::Accept(outputs) => match self.compare(outputs, demands) {
                Ok(()) => (Status::Pass, plain("")),
                Err(difference) => (Status::WrongValue, difference),
            },
        };
        let mut trial = self.trial(status, difference, demands);
        match answer {
            Answer::Refuse(why) | Answer::Crash(why) => trial.said.clone_from(why),
            Answer::Accept(outputs) if self.request.op == Operation::Encode => {
                let size: usize = outputs.iter().map(Vec::len).sum();
                trial.written = (size <= MOST_WRITTEN).then(|| outputs.clone());
            }
            _ => {}
        }
        trial
    }

    fn trial(&self, status: Status, difference: Difference, demands: Demands) -> Trial {
        let result = CaseResult {
            id: self.id.clone(),
            format: self.vector.format,
            topic: self.vector.topic().to_owned(),
            class: self.vector.class,
            required: self.is_required(demands),
            status,
            known: false,
            detail: difference.detail,
            expected: difference.expected,
            actual: difference.actual,
            op: self.request.op,
            cause: None,
            records: Vec::new(),
            shrunk: None,
        };
        let Difference { place, character, .. } = difference;
        Trial { result, place, character, said: String::new(), written: None }
    }

    /// Whether the input is one to accept, and no refusal will do.
    pub(super) fn must_be_accepted(&self, demands: Demands) -> bool {
        self.allowed(demands) == [Class::Accept]
    }

    fn is_required(&self, demands: Demands) -> bool {
        demands.profile.is_some() || !self.is_open()
    }

    fn may_be_declined(&self, demands: Demands) -> bool {
        !self.is_required(demands) || self.request.needs().next().is_some()
    }

    fn is_open(&self) -> bool {
        // Few XML parsers read the characters that XML forbids, so no encoder has to.
        let unparsable = || Content::of(self.vector).is_some_and(|it| it.has_forbidden_character());
        self.vector.class == Class::Open || self.request.op == Operation::Encode && unparsable()
    }

    fn allowed(&self, demands: Demands) -> &[Class] {
        let vector = self.vector;
        match (demands.profile, vector.class) {
            (None, Class::Open) => &vector.outcomes,
            (None, Class::Refuse) => &[Class::Refuse],
            (None, Class::Accept) => &[Class::Accept],
            (Some(profile), _) if !vector.is_accepted_by(profile) => &[Class::Refuse],
            // Checking passes such an input, but its text form cannot be written.
            (Some(_), _) if Content::of(vector).is_none() => &[Class::Accept, Class::Refuse],
            (Some(_), _) => &[Class::Accept],
        }
    }

    fn show(&self, outputs: &[Vec<u8>]) -> String {
        let is_plain = matches!(self.request.format, Format::Gzip | Format::Minilzo);
        match self.request.op {
            Operation::Decode if !is_plain => excerpt(outputs.concat().trim_ascii_end(), 0),
            _ => hex_excerpt(&outputs.concat(), 0),
        }
    }

    fn compare(&self, outputs: &[Vec<u8>], demands: Demands) -> Result<(), Difference> {
        let Some(expected) = Content::of(self.vector) else { return Ok(()) };
        if self.request.op == Operation::Decode {
            let typed = Spelling::Typed(&self.request);
            return expected.compare(outputs, if demands.exact { Spelling::Exact } else { typed });
        }
        let written = Request { inputs: outputs.to_vec(), ..Self::new(self.vector).request };
        let wrote = |what| format!("wrote {}, which {what}", self.show(outputs));
        let read_back = written.convert(Profile::Strict).map_err(|error| Difference {
            expected: Some(expected.excerpt()),
            ..Difference::new(wrote(format!("is invalid: {error}")))
        })?;
        expected.compare(&read_back, Spelling::Untyped).map_err(|difference| Difference {
            detail: wrote(format!("reads back changed: {}", difference.detail)),
            ..difference
        })
    }
}
