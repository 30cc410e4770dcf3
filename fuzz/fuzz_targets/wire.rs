//! Every parser of messages, addresses, frames and filters, on any bytes. What one accepts must be
//! written back as it came.

#![no_main]

use sprig_core::filter::arf::{Arf, Form, ValueSet};
use sprig_core::wire::beacon::Beacon;
use sprig_core::wire::control::{self, MAX_BODY_LEN};
use sprig_core::wire::frame::{self, Ack, Data, Route};
use sprig_core::wire::matrix::{Message, Notice};
use sprig_core::wire::{Iid, context, dao, feature, filter, ipv6, join, record};
use sprig_fuzz::packet::mend_checksum;

fn bodies(body: &[u8]) {
    let mut out = [0; MAX_BODY_LEN];
    if let Some(beacon) = Beacon::parse(body) {
        beacon.emit(&mut out);
        assert_eq!(out[1..body.len()], body[1..]);
    }
    if let Some(message) = Message::parse(body) {
        let len = usize::from(message.emit(0, &mut out).body_len);
        assert_eq!(out[1..len], body[1..len]);
    }
    if let Some(packet) = filter::parse_receipt(body) {
        filter::emit_receipt(&mut out, packet);
        assert_eq!(out[1..3], body[1..3]);
    }
    if let Some(update) = filter::Update::parse(body) {
        assert_eq!(
            [&[update.hashes, update.count], update.bits].concat(),
            body[1..]
        );
    }
    if record::summary_lifetime(body).is_some() {
        let mut rest = &body[record::MESSAGE_HEAD_LEN..];
        while let [_, meta, data @ ..] = rest {
            rest = &data[usize::from(meta & record::LEN_MASK)..];
        }
        assert!(rest.is_empty());
    }
}

fn packets(bytes: &[u8]) {
    let mut buffer = bytes.to_vec();
    let packet = ipv6::packet(&mut buffer);
    mend_checksum(packet);
    if let Some(dao) = dao::parse(packet) {
        assert_eq!(dao.target[0], 0xff);
    }
    if let Some(notice) = Notice::parse(packet) {
        assert!(packet.len() >= Notice::LEN && !notice.message.range.is_empty());
    }
    if join::is_report(packet) || control::check_sender(packet, &Iid([2; 8])).is_ok() {
        assert!(packet.len() >= 24);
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
