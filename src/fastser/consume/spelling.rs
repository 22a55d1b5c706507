//! Noticing, while a stream is read, where it is spelled otherwise than the writer would.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::mem::ManuallyDrop;

use foldhash::HashMap;
use foldhash::quality::RandomState;

use super::identity::{Digest, Seen};
use crate::base::varint;
use crate::fastser::framing::Framing;
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::read::{
    Check, Consumer, Head, Mark, Packed, Record, Site, TokenUse, read_stream,
};
use crate::fastser::schema::{Field, Schema};
use crate::fastser::style::{Codes, Preferences, Style, qualifies};
use crate::fastser::value::Value;
use crate::fastser::{code, packed};
use crate::{Options, Profile, Result};

/// Validates `input`, and finds the style with the fewest odd spellings in which it is written.
pub(in crate::fastser) fn learn_style(
    input: &[u8],
    framing: Framing,
    schema: Option<&Schema>,
    options: Options,
) -> Result<Style> {
    let (optimize, preserve) =
        schema.map_or((None, None), |it| (it.optimize_for_size, it.preserve_decimal_scale));
    let candidates = [
        Preferences::stated(optimize, preserve),
        Preferences::stated(optimize, preserve.or(Some(true))),
        Preferences::stated(optimize.or(Some(false)), preserve),
    ];
    let strict = Options::new(Profile::Strict, options.limits);
    let mut counter = Noticer::new(input, candidates, None);
    let framing = match read_stream(input, framing, schema, strict, &mut counter) {
        Ok(framing) => framing,
        Err(error) if options.profile == Profile::Strict => return Err(error),
        // No spelling would make the writer give these bytes.
        Err(_) => {
            let framing = read_stream(input, framing, schema, options, &mut Check)?;
            return Ok(Style { framing, preferences: candidates[0], spelling: BTreeMap::new() });
        }
    };
    let counts = counter.finish().counts;
    let best = (0..candidates.len()).min_by_key(|&index| counts[index]).unwrap_or(0);
    let mut style = Style { framing, preferences: candidates[best], spelling: BTreeMap::new() };
    // Under the wrong options nearly every value is odd, so the first pass kept none.
    if counts[best] > 0 {
        let mut keeper = Noticer::new(input, [style.preferences; 3], Some(BTreeMap::new()));
        read_stream(input, framing, schema, strict, &mut keeper)?;
        style.spelling = keeper.finish().kept.unwrap_or_default();
    }
    Ok(style)
}

/// The odd spellings so far, under each of the options that the stream could have been written with.
struct Oddities {
    candidates: [Preferences; 3],
    counts: [u64; 3],
    /// Those under the first candidate, if they are wanted.
    kept: Option<BTreeMap<usize, usize>>,
}

impl Oddities {
    /// `found` stands at `at`.
    #[inline(always)]
    fn note(&mut self, at: usize, found: usize, is_odd: impl Fn(Preferences) -> bool) {
        for (count, &candidate) in self.counts.iter_mut().zip(&self.candidates) {
            *count += u64::from(is_odd(candidate));
        }
        if self.kept.is_some() && is_odd(self.candidates[0]) {
            self.keep(at, found);
        }
    }

    #[cold]
    fn keep(&mut self, at: usize, found: usize) {
        self.kept.get_or_insert_default().insert(at, found);
    }

    #[inline(always)]
    fn note_code(&mut self, at: usize, code: u8, codes: Codes) {
        if codes.bare.is_some() || codes.optimized.is_some() {
            self.note(at, code.into(), |preferences| codes.usual(preferences) != code);
        }
    }
}

/// The last item of a list. How the writer spells it depends on what comes next.
struct Last<'a> {
    /// That of the item or, for a run, of its count.
    at: usize,
    /// For a run, how many items follow its first.
    extra: Option<usize>,
    seen: Seen<'a>,
    /// Whether it equals its original, in a pair's second array.
    is_copy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Its items form no runs.
    Plain,
    List,
    /// A pair's first array.
    Originals,
    /// A pair's second array, whose current item and the next stand beside these originals.
    Differences([usize; 2]),
}

/// An open group.
struct Level<'a> {
    head: Head<'a>,
    site: Site,
    role: Role,
    last: Option<Last<'a>>,
    /// Where the item in hand starts, if the code of a run or an array is in front of it.
    item_start: Option<usize>,
    /// Kept only if the group will be compared with another.
    digest: Option<Digest>,
    /// In an array: how many elements there have been, and how many are null or cannot be optimized.
    elements: [usize; 2],
    /// Where the originals of the innermost pair start.
    originals: usize,
    has_keys_next: bool,
}

struct Noticer<'a> {
    input: &'a [u8],
    oddities: Oddities,
    state: RandomState,
    level: Level<'a>,
    parents: Vec<Level<'a>>,
    originals: Vec<Seen<'a>>,
    /// The last op, or `None` if an array code has come since.
    array_op: Option<Op>,
    /// The value that was completed last.
    token_value: Option<Seen<'a>>,
    open_tokens: Vec<usize>,
    tokens: HashMap<usize, Seen<'a>>,
    /// For each value, the lowest token that stands for it.
    first_tokens: HashMap<u64, usize>,
    /// The uses of tokens inside other tokens' values, which 2.1 can read before a lower equal one.
    nested_uses: Vec<(usize, usize)>,
}

impl<'a> Noticer<'a> {
    fn new(
        input: &'a [u8],
        candidates: [Preferences; 3],
        kept: Option<BTreeMap<usize, usize>>,
    ) -> Self {
        let head = Head::of(Shape::Ops);
        let level =
            Level::new(head, Site { start: 0, end: 0, record: Record::Implied }, Role::Plain, 0);
        let (state, parents, originals, array_op, token_value) = Default::default();
        let (open_tokens, tokens, first_tokens, nested_uses) = Default::default();
        let oddities = Oddities { candidates, counts: [0; 3], kept };
        Self {
            input,
            oddities,
            state,
            level,
            parents,
            originals,
            array_op,
            token_value,
            open_tokens,
            tokens,
            first_tokens,
            nested_uses,
        }
    }

    fn finish(mut self) -> Oddities {
        std::mem::take(&mut self.nested_uses)
            .into_iter()
            .for_each(|(at, token)| self.judge_token(at, token));
        self.oddities
    }

    /// A whole value, which began at `at`.
    #[inline(always)]
    fn item(&mut self, seen: Seen<'a>, at: usize) {
        let level = &mut self.level;
        let is_ordinary =
            level.role == Role::List && level.digest.is_none() && level.item_start.is_none();
        if is_ordinary && level.last.as_ref().is_none_or(|last| !last.seen.equals(&seen)) {
            level.last = Some(Last { at, extra: None, seen, is_copy: false });
        } else {
            self.other_item(seen, at, 1);
        }
    }

    #[inline(never)]
    fn other_item(&mut self, seen: Seen<'a>, at: usize, times: usize) {
        if let Some(digest) = &mut self.level.digest {
            digest.add(&self.state, seen.exact(&self.state), times);
        }
        match self.level.role {
            Role::Plain => return self.token_value = Some(seen),
            Role::Originals => self.originals.push(seen.clone()),
            _ => {}
        }
        let is_copy = self.is_copy(&seen, 0);
        self.judge_last(&seen, is_copy);
        let at = self.level.item_start.take().unwrap_or(at);
        self.level.last = Some(Last { at, extra: None, seen, is_copy });
    }

    /// Whether `seen` equals the original of the current item, or with `ahead` 1, of the next.
    fn is_copy(&self, seen: &Seen<'a>, ahead: usize) -> bool {
        let Role::Differences(originals) = self.level.role else { return false };
        self.originals
            .get(self.level.originals + originals[ahead])
            .is_some_and(|it| it.equals(seen))
    }

    /// Judges the last item, now that the `next` is known.
    fn judge_last(&mut self, next: &Seen<'a>, next_is_copy: bool) {
        let Some(last) = &self.level.last else { return };
        let in_pair = matches!(self.level.role, Role::Differences(_));
        let could_run = last.seen.equals(next)
            && !(in_pair && last.seen.run_code() == code::DuplicateValueSequence);
        let usual = match last.extra {
            Some(extra) => {
                let goes_on = if last.is_copy { next_is_copy } else { could_run };
                return self.oddities.note(last.at, extra, |_| goes_on);
            }
            None if last.is_copy && next_is_copy => code::DuplicateValueSequence,
            None if last.is_copy => code::DuplicateValue,
            None if could_run => last.seen.run_code(),
            None => return,
        };
        let found = self.input[last.at];
        self.oddities.note(last.at, found.into(), |_| found != usual);
    }

    fn judge_token(&mut self, at: usize, token: usize) {
        let first = self
            .tokens
            .get(&token)
            .and_then(|seen| self.first_tokens.get(&seen.loose(&self.state)));
        let is_odd = first != Some(&token);
        self.oddities.note(at, token, |_| is_odd);
    }

    fn token_used(&mut self, at: usize, token: usize) {
        if self.open_tokens.is_empty() {
            self.judge_token(at, token)
        } else {
            self.nested_uses.push((at, token))
        }
    }

    /// An optimized decimal whose flags are at `at`.
    #[inline(always)]
    fn judge_decimal(&mut self, value: &Value<'_>, at: usize) {
        if let Value::Decimal(number) = *value
            && number.scale() > 0
            && packed::is_whole(number)
        {
            self.oddities.note(at, self.input[at].into(), Preferences::reduces_decimals);
        }
    }

    #[inline(never)]
    fn judge_untagged(&mut self, value: &Value<'a>, site: Site) {
        if site.record == Record::Optimized {
            self.judge_decimal(value, site.start);
        }
        let Shape::Array(kind) = self.level.head.shape else {
            // Version 2.1 could write an optimized integer of any size.
            let fits = |kind: Kind| {
                value.integer().is_none_or(|it| (0..=kind.explicit_limit().into()).contains(&it))
            };
            if site.record == Record::Optimized && !value.kind().is_none_or(fits) {
                self.oddities.note(site.start, self.input[site.start].into(), |_| true);
            }
            return;
        };
        let [count, misfits] = &mut self.level.elements;
        let (index, fits) = (*count, kind != Kind::Owned && qualifies(value));
        (*count, *misfits) = (index + 1, *misfits + usize::from(!fits));
        let has_mask = self.level.site.record == Record::Code(code::PartiallyOptimizedTypedArray);
        if has_mask && fits && site.record == Record::Fixed {
            let mask = self.level.site.start
                + 1
                + varint::length(self.level.head.count.unwrap_or(0) as u64);
            self.oddities.note(mask + index / 8, self.input[mask + index / 8].into(), |_| true);
        }
    }

    /// The code or frame byte of an array of `count` elements.
    fn judge_array(&mut self, kind: Kind, count: usize, misfits: usize, site: Site) {
        let Record::Code(found) = site.record else { return };
        if !kind.is_element() {
            let has_nulls = kind == Kind::Owned && misfits > 0;
            let general = if kind == Kind::Owned && !has_nulls { kind.array_code() } else { found };
            let usual =
                Codes::of_array(kind, count == 0, general).usual(self.oddities.candidates[0]);
            return self.oddities.note(site.start, found.into(), |_| usual != found);
        }
        let op = self.array_op;
        let is_odd = |preferences: Preferences| {
            let optimizes =
                op.map_or(preferences.optimize_for_size, |op| matches!(op, Op::OptimizedArray(_)));
            found
                != preferences.frame(
                    kind,
                    count,
                    (optimizes && kind.is_adaptive()).then_some(misfits),
                )
        };
        if found != kind.array_code() {
            self.oddities.note(site.start, found.into(), is_odd);
        }
    }
}

impl<'a> Level<'a> {
    #[inline(always)]
    fn new(head: Head<'a>, site: Site, role: Role, originals: usize) -> Self {
        let has_keys_next = head.shape == Shape::Dictionary;
        Self {
            head,
            site,
            role,
            last: None,
            item_start: None,
            digest: None,
            elements: [0; 2],
            originals,
            has_keys_next,
        }
    }
}

impl<'a> Consumer<'a> for Noticer<'a> {
    #[inline]
    fn op(&mut self, field: Option<&'a Field>) {
        self.array_op = field.map(|field| field.op);
        if let Some(digest) = &mut self.level.digest {
            digest.add(&self.state, self.state.hash_one(self.array_op), 1);
        }
    }

    #[inline(always)]
    fn scalar(&mut self, value: Value<'a>, site: Site) -> Result<()> {
        if let Record::Code(code) = site.record {
            if let Some(codes) = Codes::of(&value) {
                self.oddities.note_code(site.start, code, codes);
            }
            if code == code::Decimal {
                self.judge_decimal(&value, site.start + 1);
            }
        } else if self.level.role == Role::Plain {
            self.judge_untagged(&value, site);
        }
        self.item(Seen::Scalar(ManuallyDrop::new(value)), site.start);
        Ok(())
    }

    fn packed(&mut self, value: Packed<'a>, site: Site) -> Result<()> {
        match (value, site.record) {
            (Packed::Enum { kind, number, .. }, Record::Code(code)) => {
                let number = Value::from_integer(kind, number).unwrap_or(Value::Null);
                self.oddities.note_code(site.start, code, Codes::of_enum(&number));
            }
            (Packed::Bools(bits), _) => self.judge_array(Kind::Bool, bits.len, 0, site),
            (Packed::Bytes(bytes), _) => self.judge_array(Kind::Byte, bytes.len(), 0, site),
            (Packed::Chars(text), _) => self.judge_array(Kind::Char, text.len(), 0, site),
            _ => {}
        }
        self.level.has_keys_next = false;
        self.item(Seen::Digest(self.state.hash_one(value)), site.start);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, head: Head<'a>, site: Site) -> Result<()> {
        let parent = &mut self.level;
        let role = match head.shape {
            _ if head.is_original => Role::Originals,
            _ if parent.head.shape == Shape::Pair => Role::Differences([0; 2]),
            // Keys that look alike are different instances, and form no run.
            _ if std::mem::take(&mut parent.has_keys_next) => Role::Plain,
            Shape::ArrayList | Shape::Array(Kind::Object | Kind::String | Kind::Class) => {
                Role::List
            }
            _ => Role::Plain,
        };
        let originals =
            if head.shape == Shape::Pair { self.originals.len() } else { parent.originals };
        let is_compared =
            parent.role != Role::Plain || parent.digest.is_some() || !self.open_tokens.is_empty();
        self.parents.push(std::mem::replace(parent, Level::new(head, site, role, originals)));
        if is_compared {
            self.level.digest = Some(Digest::new(&self.state, (head.shape, head.name)));
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self) {
        // A copy at the very end has no item after it.
        if matches!(self.level.last, Some(Last { is_copy: true, .. })) {
            self.judge_last(&Seen::Digest(0), false);
        }
        let Level { head, site, elements: [_, misfits], originals, .. } = self.level;
        match (head.shape, site.record) {
            (Shape::Array(kind), Record::Code(_)) => {
                self.judge_array(kind, head.count.unwrap_or(0), misfits, site)
            }
            (Shape::Pair, _) => self.originals.truncate(originals),
            _ => {}
        }
        let digest = self.level.digest.as_ref().map(|digest| digest.finish(&self.state));
        self.level = self.parents.pop().unwrap_or_else(|| Level::new(head, site, Role::Plain, 0));
        digest.into_iter().for_each(|digest| self.other_item(Seen::Digest(digest), site.start, 1));
    }

    fn run(&mut self, site: Site) {
        self.level.item_start = Some(site.start);
    }

    fn repeat(&mut self, extra: usize, site: Site) -> Result<()> {
        self.level.digest.iter_mut().for_each(|digest| digest.repeat(extra));
        let Some(seen) = self.level.last.as_ref().map(|last| last.seen.clone()) else {
            return Ok(());
        };
        if matches!(self.level.role, Role::Differences(_)) {
            self.judge_last(&seen, self.is_copy(&seen, 1));
        }
        self.level.last = Some(Last { at: site.start, extra: Some(extra), seen, is_copy: false });
        Ok(())
    }

    fn difference(&mut self, originals: [usize; 2]) {
        self.level.role = Role::Differences(originals);
    }

    fn copies(&mut self, count: usize, site: Site) {
        let Role::Differences([original, _]) = self.level.role else { return };
        let seen = self.originals[self.level.originals + original].clone();
        self.judge_last(&seen, true);
        let (at, extra) =
            if count > 1 { (site.start + 1, Some(count - 1)) } else { (site.start, None) };
        self.level.last = Some(Last { at, extra, seen, is_copy: true });
    }

    fn copy(&mut self, original: usize, times: usize) -> Result<()> {
        let seen = &self.originals[self.level.originals + original];
        self.level
            .digest
            .iter_mut()
            .for_each(|digest| digest.add(&self.state, seen.exact(&self.state), times));
        Ok(())
    }

    fn token(&mut self, token: usize, token_use: TokenUse, site: Site) -> Result<()> {
        if token_use != TokenUse::Known {
            self.open_tokens.push(site.start);
        } else if let Some(seen) = self.tokens.get(&token).cloned() {
            self.token_used(site.start, token);
            self.other_item(seen, site.start, 1);
        }
        Ok(())
    }

    fn token_end(&mut self, token: usize) {
        let (Some(at), Some(seen)) = (self.open_tokens.pop(), self.token_value.take()) else {
            return;
        };
        let first = self.first_tokens.entry(seen.loose(&self.state)).or_insert(token);
        *first = token.min(*first);
        self.tokens.insert(token, seen);
        self.token_used(at, token);
    }

    fn mark(&mut self, mark: Mark<'_>, end: usize) {
        if let Mark::ArrayCode(_) = mark {
            self.array_op = None;
            self.level.item_start.get_or_insert(end - 1);
        }
    }
}
