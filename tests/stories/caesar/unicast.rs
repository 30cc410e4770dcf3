//! Addresses as context.

use sprig_test_network::wire::{OUTSIDE, address, datagram, group};
use sprig_test_network::{
    CAESAR, Counter, Error, Net, Node, REFRESH_SECONDS, Settings, Sizing, Verdict,
};

/// Room for two children and none of their filters.
const NO_FILTERS: Settings = Settings {
    table: 24,
    ..CAESAR
};

fn full_tree(fan_out: usize, depth: u32) -> Vec<usize> {
    let nodes: usize = (1..=depth).map(|level| fan_out.pow(level)).sum();
    (0..nodes).map(|child| child / fan_out).collect()
}

#[test]
fn a_packet_turns_at_the_first_common_ancestor() {
    let mut net = Net::seven(CAESAR);
    for path in [
        &[0, 1, 3, 6][..],
        &[6, 3, 1, 4],
        &[6, 3, 1, 0, 2, 5],
        &[5, 2, 0],
        &[6, 3],
    ] {
        let to = *path.last().unwrap();
        assert_eq!(net.multicast(path[0], &address(to)), [to]);
        assert_eq!(net.path(), path);
        assert_eq!(usize::from(net.delivered[0].1[7]), 64 - (path.len() - 2));
    }
}

#[test]
fn a_false_positive_comes_back_and_the_next_child_is_tried() {
    let mut net = Net::seven(NO_FILTERS);
    assert_eq!(net.multicast(0, &address(5)), [5]);
    // Node 1 has dropped its children's filters too, but knows that node 4 is a leaf. Node 3 has
    // kept its one child's.
    assert_eq!(net.path(), [0, 1, 3, 1, 0, 2, 5]);
}

#[test]
fn a_packet_for_an_absent_address_dies_at_the_root() {
    let mut net = Net::seven(CAESAR);
    assert_eq!(net.multicast(6, &address(99)), []);
    assert_eq!(net.path(), [6, 3, 1, 0]);
    assert_eq!(net.counter(0, Counter::NoRoute), 1);

    let mut net = Net::seven(NO_FILTERS);
    assert_eq!(net.multicast(6, &address(99)), []);
    assert!(net.path().len() <= 12, "{:?}", net.path());
    assert_eq!(net.counter(0, Counter::NoRoute), 1);
}

#[test]
fn a_routing_loop_does_not_keep_a_packet() {
    let mut net = Net::seven(CAESAR);
    net.parents[1] = Some(6);
    net.run(30);
    assert_eq!(net.multicast(4, &address(99)), []);
    assert!(net.data_links().len() < 40);
    net.run(5);
    assert_eq!(net.data_links(), []);
}

#[test]
fn every_node_reaches_every_other_once_at_any_budget() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(2..70);
        let reach = rng.usize(2..count + 2);
        let parents: Vec<usize> = (1..count)
            .map(|node| rng.usize(node.saturating_sub(reach)..node))
            .collect();
        let table = (rng.usize(0..=20) * rng.usize(1..=10)) as u16;
        let mut net = Net::new(&parents, Settings { table, ..CAESAR });
        let address_bytes = 1 << rng.u8(..7);
        net.set_schema(
            &[],
            Sizing {
                address_bytes,
                hashes: rng.u8(1..=8),
                nodes: 70,
            },
        )
        .unwrap();
        net.run(200);
        for _ in 0..30 {
            let (from, to) = (rng.usize(..count), rng.usize(..count));
            if from != to {
                net.send(from, &address(to), b"x").unwrap();
                net.run(60);
                assert_eq!(net.receivers(), [to], "seed {seed}");
            }
        }
    }
}

#[test]
fn a_chain_deeper_than_the_stamp_can_count_is_still_served() {
    let mut net = Net::new(&(0..40).collect::<Vec<_>>(), CAESAR);
    net.run(200);
    assert_eq!(net.multicast(0, &address(40)), [40]);
    assert_eq!(net.multicast(40, &address(1)), [1]);
}

#[test]
fn a_lost_acknowledgement_causes_no_duplicate() {
    let mut net = Net::seven(CAESAR);
    net.cut.extend([(3, 1), (6, 3)]);
    assert_eq!(net.multicast(0, &address(6)), [6]);
}

#[test]
fn a_moved_subtree_is_found_throughout_and_then_on_its_new_path() {
    let mut net = Net::seven(CAESAR);
    net.parents[3] = Some(5);
    net.cut.extend([(1, 3), (3, 1)]);
    net.run(4);
    assert_eq!(net.multicast(0, &address(6)), [6]);
    net.cut.clear();
    for _ in 0..5 {
        assert_eq!(net.multicast(0, &address(6)), [6]);
    }
    assert_eq!(net.path(), [0, 2, 5, 3, 6]);
}

#[test]
fn a_false_positive_at_a_child_that_has_moved_spreads_at_once() {
    // The root keeps no filters, so it tries node 1 first, which now hangs from node 3.
    let mut net = Net::new(
        &[0, 0, 0, 2, 1],
        Settings {
            table: 36,
            ..CAESAR
        },
    );
    net.run(120);
    net.parents[1] = Some(3);
    net.run(4);
    assert_eq!(net.multicast(0, &address(4)), [4]);
    assert_eq!(net.path()[..4], [0, 1, 3, 0]);
    assert!(net.data_links().len() <= 7);
}

#[test]
fn a_table_of_bare_children_still_knows_its_leaves() {
    // The root has room for four children and no filter. Only the last has one below it.
    let mut net = Net::new(
        &[0, 0, 0, 0, 4],
        Settings {
            table: 48,
            ..CAESAR
        },
    );
    net.run(120);
    assert_eq!(net.multicast(0, &address(5)), [5]);
    assert_eq!(net.path(), [0, 4, 5]);
    assert_eq!(net.multicast(0, &address(3)), [3]);
    assert_eq!(net.path(), [0, 4, 0, 3]);

    net.parents[5] = Some(1);
    net.run(120);
    assert_eq!(net.multicast(0, &address(5)), [5]);
    assert_eq!(net.path(), [0, 1, 5]);
}

#[test]
fn a_dead_node_is_forgotten_and_a_rebooted_one_recovers() {
    let mut net = Net::seven(CAESAR);
    for node in [0, 1, 6] {
        net.reboot(node);
        net.run(30);
        assert_eq!(net.multicast(5, &address(6)), [6]);
        assert_eq!(net.path(), [5, 2, 0, 1, 3, 6]);
    }
    net.dead.insert(6);
    net.run(3 * REFRESH_SECONDS + 5);
    net.multicast(0, &address(6));
    assert_eq!(net.data_links(), []);
}

#[test]
fn addresses_go_up_as_a_list_until_the_filter_is_shorter() {
    for (descendants, meta) in [(0, 0x40), (3, 0x40 | 6), (16, 0x40 | 32), (17, 32)] {
        let mut parents = vec![1; descendants + 1];
        parents[0] = 0;
        let mut net = Net::new(&parents, CAESAR);
        net.run(60);
        let update = net
            .sent
            .iter()
            .rfind(|sent| (sent.from, sent.packet[41]) == (1, 2))
            .unwrap();
        assert_eq!(update.packet[49..51], [0, meta]);
    }
}

#[test]
fn each_first_join_is_reported_once_and_a_move_is_not() {
    let mut net = Net::new(&full_tree(3, 3), CAESAR);
    assert!(!net.nodes[39].is_reachable());
    net.run(60);
    net.joins.sort();
    assert_eq!(net.joins, (1..40).collect::<Vec<_>>());
    assert!(net.nodes[39].is_reachable());
    net.parents[39] = Some(1);
    net.run(2 * REFRESH_SECONDS);
    assert_eq!(net.joins, []);
    net.parents[39] = None;
    net.run(1);
    assert!(!net.nodes[39].is_reachable());
}

#[test]
fn ordinary_groups_share_the_address_filter() {
    let mut net = Net::seven(CAESAR);
    net.joined[6].push(group(0));
    net.joined[5] = (1..9).map(group).collect();
    net.run(10);
    assert_eq!(net.multicast(4, &group(0)), [6]);
    assert_eq!(net.multicast(0, &group(8)), [5]);
    assert_eq!(net.path(), [0, 2, 5]);
}

#[test]
fn explicit_multicast_is_copied_only_where_the_paths_part() {
    let mut net = Net::seven(CAESAR);
    let sender = Node::boot(0, CAESAR).unwrap();
    let set = |nodes: &[usize]| sender.set_address(nodes);
    assert_eq!(net.multicast(0, &set(&[4, 6]).unwrap()), [4, 6]);
    assert_eq!(
        net.data_links(),
        [(0, Some(1)), (1, Some(3)), (1, Some(4)), (3, Some(6))]
    );
    assert_eq!(
        net.multicast(5, &set(&[0, 1, 2, 3, 4, 5, 6]).unwrap()),
        [0, 1, 2, 3, 4, 6]
    );
    assert_eq!(set(&[0; 8]), Err(Error::TooMany));
    assert_eq!(set(&[]), Err(Error::Argument));
}

#[test]
fn foreign_and_own_addresses_are_left_to_the_stack() {
    let mut net = Net::seven(CAESAR);
    assert_eq!(net.send(3, &[0x20; 16], b"x"), Ok(Verdict::Pass));
    assert_eq!(net.send(3, &address(3), b"x"), Ok(Verdict::Pass));
}

#[test]
fn packets_from_stock_neighbours_and_from_outside_are_routed() {
    let mut net = Net::seven(CAESAR);
    let mut packet = datagram(99, &address(6), b"x");
    net.inject(99, 5, &packet, false).unwrap();
    net.inject(0, 1, &packet, false).unwrap();
    packet[1] = 0x0f;
    net.inject(OUTSIDE, 0, &packet, false).unwrap();
    net.run(5);
    assert_eq!(net.receivers(), [6, 6, 6]);
}

/// Table I of the paper: a node keeps one entry per child where storing RPL keeps one per descendant.
#[test]
fn routing_entries_scale_as_in_table_one() {
    for (f, s) in [(1usize, 6u32), (2, 4), (3, 3), (4, 3)] {
        let parents = full_tree(f, s);
        let mut net = Net::new(&parents, CAESAR);
        net.run(120);
        let (mut entries, mut routes) = (0, 0);
        for node in 0..=parents.len() {
            let next_hops: Vec<usize> = (0..=parents.len())
                .filter_map(|target| net.nodes[node].next_hops(&address(target)).first().copied())
                .collect();
            let children = next_hops
                .iter()
                .collect::<std::collections::BTreeSet<_>>()
                .len();
            let depth = std::iter::successors(Some(node), |&n| net.parents[n]).count() as u32 - 1;
            let descendants: usize = (1..=s - depth).map(|level| f.pow(level)).sum();
            assert_eq!(children, if depth == s { 0 } else { f });
            // The filters cover every descendant, and hardly any other node.
            assert!((descendants..=descendants + 2).contains(&next_hops.len()));
            entries += children;
            routes += descendants;
        }
        let depth = s as usize;
        // For a chain the paper has s - 1 entries, which leaves out the root's.
        let expected = match f {
            1 => (depth, (depth * depth + depth) / 2),
            _ => (
                (f.pow(s + 1) - f) / (f - 1),
                (f.pow(s + 1) * (depth * f - depth - 1) + f) / (f - 1).pow(2),
            ),
        };
        assert_eq!((entries, routes), expected);
    }
}
