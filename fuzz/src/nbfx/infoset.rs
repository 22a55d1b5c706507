//! What a document says, whether it came from our reader's events or from another XML parser.

use wireproof::nbfx::{Decoder, Event, Name, Reader};

/// A namespace and a local name.
pub type Expanded = (String, String);

#[derive(Clone, Debug, PartialEq)]
enum Node {
    Start(Expanded),
    Attribute(Expanded, String),
    Text(String),
    Comment(String),
    End,
}

/// Text outside the root is left out, and characters that XML forbids are all one character.
#[derive(Debug, Default, PartialEq)]
pub struct Infoset {
    nodes: Vec<Node>,
    depth: usize,
    roots: usize,
}

impl Infoset {
    /// From a message that must be valid.
    pub fn read(decoder: &mut Decoder, message: &[u8]) -> Self {
        let mut infoset = Self::default();
        let read = decoder.read(message, |reader| {
            while let Some(event) = reader.next_event()? {
                assert!(message.get(reader.span()).is_some(), "{event:?} is outside the input");
                infoset.event(event, reader);
            }
            Ok(())
        });
        read.expect("the message is valid");
        infoset
    }

    /// From XML that must be well formed, but for its number of roots.
    pub fn parse(xml: &str) -> Self {
        let wrapped =
            format!("<root xmlns:{XML_ALIAS}='{XML_ALIAS}'>{}</root>", for_roxmltree(xml));
        let document = roxmltree::Document::parse(&wrapped);
        Self::of_children(document.unwrap_or_else(|e| panic!("{e} in {xml:?}")).root_element())
    }

    /// Line ends are settled first, as XML 1.0 says: roxmltree keeps a CR before a reference.
    pub fn parse_document(xml: &str) -> Option<Self> {
        Some(Self::of_children(roxmltree::Document::parse(&with_line_feeds(xml)).ok()?.root()))
    }

    pub fn roots(&self) -> usize {
        self.roots
    }

    pub fn without_blanks(&self) -> Vec<String> {
        let is_blank = |node: &&Node| matches!(node, Node::Text(text) if text.trim().is_empty());
        self.nodes.iter().filter(|node| !is_blank(node)).map(|node| format!("{node:?}")).collect()
    }

    pub fn start(&mut self, namespace: &str, local: &str) {
        self.nodes.push(Node::Start((allowed(namespace), local.into())));
        self.roots += usize::from(self.depth == 0);
        self.depth += 1;
    }

    pub fn attribute(&mut self, namespace: &str, local: &str, value: &str) {
        self.nodes.push(Node::Attribute((allowed(namespace), local.into()), allowed(value)));
    }

    pub fn text(&mut self, text: &str) {
        match self.nodes.last_mut() {
            _ if self.depth == 0 || text.is_empty() => {}
            Some(Node::Text(earlier)) => earlier.push_str(&allowed(text)),
            _ => self.nodes.push(Node::Text(allowed(text))),
        }
    }

    /// Nothing can be escaped in a comment, so its line ends are a parser's to change.
    pub fn comment(&mut self, text: &str) {
        self.nodes.push(Node::Comment(with_line_feeds(&for_roxmltree(text))));
    }

    pub fn end(&mut self) {
        self.nodes.push(Node::End);
        self.depth = self.depth.saturating_sub(1);
    }

    fn event(&mut self, event: Event<'_>, reader: &Reader<'_>) {
        match event {
            Event::Start(name) => self.start_tag(name, reader),
            Event::End(_) => self.end(),
            Event::Text(value) => self.text(&value.to_string()),
            Event::Comment(text) => self.comment(text),
            Event::Array(name, items) => items.iter().for_each(|item| {
                self.start_tag(name, reader);
                self.text(&item.to_string());
                self.end();
            }),
            _ => panic!("{event:?} is not known here"),
        }
    }

    fn start_tag(&mut self, name: Name<'_>, reader: &Reader<'_>) {
        self.start(reader.namespace(), name.local);
        for each in reader.attributes().iter().filter(|each| !each.is_declaration) {
            self.attribute(each.namespace, each.name.local, &each.value.to_string());
        }
    }

    fn of_children(parent: roxmltree::Node<'_, '_>) -> Self {
        let mut infoset = Self::default();
        parent.children().for_each(|child| infoset.add_tree(child));
        infoset
    }

    fn add_tree(&mut self, node: roxmltree::Node<'_, '_>) {
        if node.is_element() {
            let namespace = node.tag_name().namespace().unwrap_or("");
            let namespace = if namespace == XML_ALIAS { roxmltree::NS_XML_URI } else { namespace };
            self.start(namespace, node.tag_name().name());
            for each in node.attributes() {
                self.attribute(each.namespace().unwrap_or(""), each.name(), each.value());
            }
            node.children().for_each(|child| self.add_tree(child));
            self.end();
        } else if node.is_comment() {
            self.comment(node.text().unwrap_or(""));
        } else {
            self.text(node.text().unwrap_or(""));
        }
    }
}

/// Whether `xml` has a reference to a character that XML forbids.
pub fn refers_to_forbidden(xml: &str) -> bool {
    let named = |digits: &str| match digits.strip_prefix('x') {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => digits.parse().ok(),
    };
    let codes = xml.split("&#").skip(1).filter_map(|part| named(part.split_once(';')?.0));
    codes.filter_map(char::from_u32).any(is_forbidden)
}

const XML_ALIAS: &str = "alias-for-the-xml-prefix";
const STAND_IN: &str = "\u{FFFD}";

fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}') && !"\t\n\r".contains(character)
}

fn allowed(text: &str) -> String {
    text.replace(is_forbidden, STAND_IN)
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// roxmltree refuses the references that .NET prints for forbidden characters, and knows the
/// prefix `xml` on attributes only.
fn for_roxmltree(xml: &str) -> String {
    let mut parts = xml.split("&#");
    let mut plain = String::from(parts.next().unwrap_or(""));
    for part in parts {
        let named = |(digits, _): &(&str, &str)| char::from_u32(digits.parse().ok()?);
        match part.split_once(';').filter(|split| named(split).is_some_and(is_forbidden)) {
            Some((_, rest)) => plain.extend([STAND_IN, rest]),
            None => plain.extend(["&#", part]),
        }
    }
    plain.replace("<xml:", &format!("<{XML_ALIAS}:")).replace("</xml:", &format!("</{XML_ALIAS}:"))
}
