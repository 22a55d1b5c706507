//! Whether a via or a fault is a URI. They are never escaped, so any character can be in a path.

use std::net::Ipv6Addr;

use crate::Profile;

/// Why `via` is no address, in words that follow it. Outside `spec`, `System.Uri` must take it too.
pub(super) fn via_fault(via: &str, profile: Profile) -> Option<&'static str> {
    let Some((scheme, rest)) = split_scheme(via) else { return Some("is not an absolute URI") };
    let is_scheme = |name: &str| profile != Profile::Spec && scheme.eq_ignore_ascii_case(name);
    let (is_pipe, is_tcp) = (is_scheme("net.pipe"), is_scheme("net.tcp"));
    let Some(rest) = rest.strip_prefix("//") else {
        return (is_pipe || is_tcp).then_some("has no host");
    };
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    let (user, address) =
        authority.split_once('@').map_or((None, authority), |it| (Some(it.0), it.1));
    let host_length = match address.find(']') {
        Some(bracket) if address.starts_with('[') => bracket + 1,
        _ => address.find(':').unwrap_or(address.len()),
    };
    let (host, port) = address.split_at(host_length);
    if !is_host(host, is_pipe || is_tcp) {
        Some("has no valid host")
    } else if !is_port(port, profile) || is_pipe && !port.is_empty() {
        Some("has no valid port")
    } else {
        (user.is_some() && (is_pipe || is_tcp)).then_some("names a user")
    }
}

pub(super) fn is_absolute(uri: &str) -> bool {
    split_scheme(uri).is_some()
}

fn split_scheme(uri: &str) -> Option<(&str, &str)> {
    uri.split_once(':').filter(|(scheme, rest)| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
            && !rest.is_empty()
    })
}

fn is_host(host: &str, must_be_dns_name: bool) -> bool {
    const LONGEST_LABEL: usize = 63;
    if let Some(literal) = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        let without_zone = literal.split('%').next().unwrap_or_default();
        return without_zone.parse::<Ipv6Addr>().is_ok();
    }
    let is_letter = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii();
    if !must_be_dns_name {
        // A reg-name of RFC 3986 3.2.2.
        return host.chars().all(|c| is_letter(c) || "-._~%!$&'()*+,;=".contains(c));
    }
    host.strip_suffix('.').unwrap_or(host).split('.').all(|label| {
        label.starts_with(is_letter)
            && label.chars().count() <= LONGEST_LABEL
            && label.chars().all(|c| is_letter(c) || matches!(c, '-' | '_'))
    })
}

/// `port` is empty, or has its colon.
fn is_port(port: &str, profile: Profile) -> bool {
    let Some(digits) = port.strip_prefix(':') else { return port.is_empty() };
    let is_in_range =
        profile == Profile::Spec || digits.is_empty() || digits.parse::<u16>().is_ok();
    digits.bytes().all(|byte| byte.is_ascii_digit()) && is_in_range
}
