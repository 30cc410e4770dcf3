//! Every parser of messages, addresses, frames and filters, on any bytes. What one accepts must be
//! written back as it came.

#![no_main]

use sprig_core::summary::arf::{Arf, Form, ValueSet};
use sprig_core::wire::beacon::Beacon;
use sprig_core::wire::control::{self, MAX_BODY_LEN};
use sprig_core::wire::frame::{self, Ack, Data, Route};
use sprig_core::wire::matrix::Message;
use sprig_core::wire::notice::{self, Notice};
use sprig_core::wire::record::Record;
use sprig_core::wire::{context, dao, feature, filter, ipv6, join, ranges, schema, update};
use sprig_fuzz::packet::mend_checksum;

fn bodies(body: &[u8]) {
    let (body, mut out) = (&body[..body.len().min(MAX_BODY_LEN)], [0; MAX_BODY_LEN]);
    if let Some(beacon) = Beacon::parse(body) {
        let draft = beacon.emit(&mut out);
        assert_eq!(Beacon::parse(draft.written(&out)), Some(beacon));
    }
    if let Some(message) = Message::parse(body) {
        let len = message.emit(0, &mut out).body_len;
        assert_eq!(out[1..len], body[1..len]);
    }
    if let Some(receipt) = filter::Receipt::parse(body) {
        let draft = receipt.emit(&mut out);
        assert_eq!(filter::Receipt::parse(draft.written(&out)), Some(receipt));
    }
    if let Some((update, bits)) = filter::Update::parse(body) {
        let (draft, room) = update.emit(&mut out, bits.len());
        room.copy_from_slice(bits);
        assert_eq!(draft.written(&out)[1..], body[1..]);
    }
    if let Some((update, filters)) = update::Update::parse(body) {
        update::Update::filters(&mut out)[..filters.0.len()].copy_from_slice(filters.0);
        let draft = update.emit(&mut out, filters.0.len());
        assert_eq!(draft.written(&out)[1..], body[1..]);
    }
    if let Some(old) = schema::Announcement::parse(body)
        && old.parameters.len() <= schema::MAX_PARAMETERS
    {
        let draft = old.outline.emit(&mut out, old.parameters.iter(), old.roll);
        assert_eq!(schema::Announcement::parse(draft.written(&out)), Some(old));
    }
    if let Some(summary) = ranges::Summary::parse(body) {
        let mut rest = summary.section;
        while let Some((_, after)) = Record::parse(rest) {
            rest = after;
        }
        assert!(rest.is_empty());
    }
}

fn packets(bytes: &[u8]) {
    let Some(packet) = ipv6::Packet::parse(bytes) else {
        return;
    };
    let mut bytes = packet.bytes().to_vec();
    mend_checksum(&mut bytes);
    let packet = ipv6::Packet::parse(&bytes).unwrap();
    if let Some(dao) = dao::parse(&packet) {
        assert!(ipv6::is_multicast(dao.target));
    }
    if let Some(notice) = Notice::parse(&packet) {
        let mut out = [0; notice::LEN];
        notice.emit(&mut out, ipv6::prefix(packet.source()), 1);
        let again = ipv6::Packet::parse(&out).unwrap();
        assert_eq!(Notice::parse(&again), Some(notice));
    }
    if let Some(joined) = join::parse(&packet) {
        assert_eq!(joined, packet.source());
    }
    if control::check_sender(&packet, Some(&[2; 8])).is_ok() {
        assert!(ipv6::is_link_local(packet.source()));
    }
}

fn addresses(address: &[u8; 16]) {
    let readings = [
        feature::constraints(address).is_some(),
        feature::pairs(address).is_some(),
        context::ranges(address).is_some(),
        context::set(address).is_some(),
    ];
    assert!(readings.iter().filter(|&&read| read).count() <= 1);
    let ranges = context::ranges(address).into_iter().flatten();
    assert!(ranges.inspect(|range| assert_ne!(range.key, 0)).count() <= 4);
}

fn frames(bytes: &[u8]) {
    let Some(data) = Data::parse(bytes) else {
        return;
    };
    assert!(Ack::parse(bytes).is_none() && data.payload.len() < bytes.len());
    std::hint::black_box((data.route.map(Route::parse), data.continues(), data.id()));
    let (mut again, mut ack) = ([0; frame::MAX_LEN], [0; frame::ACK_LEN]);
    let len = data.emit(0xabcd, &mut again);
    assert_eq!(Data::parse(&again[..len]), Some(data));
    data.ack(data.to).emit(&mut ack);
    assert!(Ack::parse(&ack).is_some_and(|ack| ack.answers(&data) && ack.from == data.to));
}

/// A filter that is merged and shrunk must admit all that it did.
fn filters(budget: u8, bytes: &[u8]) {
    for form in [Form::Trie, Form::Bitmap] {
        let (mut set, mut out) = (ValueSet::default(), [0; 32]);
        let before = Arf { form, bytes };
        set.unite(before);
        set.fit(budget.into());
        let (form, len) = set.store(&mut out);
        assert!(len <= budget.into());
        let after = Arf {
            form,
            bytes: &out[..len],
        };
        assert!(
            (0..=255).all(|value| after.overlaps(value, value) || !before.overlaps(value, value))
        );
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [0, rest @ ..] => bodies(rest),
        [1, rest @ ..] => packets(rest),
        [2, rest @ ..] => rest.first_chunk().into_iter().for_each(addresses),
        [3, rest @ ..] => frames(rest),
        [4, budget, rest @ ..] => filters(*budget, rest),
        _ => {}
    }
});
