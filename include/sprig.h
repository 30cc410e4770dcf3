/*
 * Sprig: routing for RPL networks in small, fixed memory. SPDX-License-Identifier: BSD-3-Clause
 *
 * Generated from rust-core/ffi by `make header`. Do not edit.
 *
 * This is the library itself, for porting and for tools. A Contiki-NG application includes
 * sprig-contiki.h instead.
 *
 * The contract of every function:
 * - A pointer is NULL, which is an error, or valid for the size stated. Strings are terminated and
 *   not empty. Buffers do not overlap each other or the node's memory.
 * - A node's memory is all zero before sprig_node_init(), if it is passed to anything else.
 * - Calls on one node do not overlap. None blocks, allocates or calls back.
 * - Outputs are written only on success, unless the function says otherwise.
 */

#ifndef SPRIG_H_
#define SPRIG_H_

#include <stdint.h>

/* A program that names no scheme sees the declarations of all. */
#if !defined(SPRIG_SCHEME_NAMES) && !defined(SPRIG_WITH_CAESAR) && \
    !defined(SPRIG_WITH_CAESAR_GROUPS) && !defined(SPRIG_WITH_CAESAR_UNICAST) && \
    !defined(SPRIG_WITH_CBFR) && !defined(SPRIG_WITH_MATRIX) && !defined(SPRIG_WITH_ORPL) && \
    !defined(SPRIG_WITH_SMRFET)
#define SPRIG_WITH_CAESAR 1
#define SPRIG_WITH_CBFR 1
#define SPRIG_WITH_MATRIX 1
#define SPRIG_WITH_ORPL 1
#define SPRIG_WITH_SMRFET 1
#endif

/* CAEsAR stands for both of its halves. */
#if defined(SPRIG_WITH_CAESAR) && !defined(SPRIG_WITH_CAESAR_GROUPS)
#define SPRIG_WITH_CAESAR_GROUPS 1
#define SPRIG_WITH_CAESAR_UNICAST 1
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * The half for unicast, without the other, needs this many bytes of state beside the node's. Beside
 * SMRFET, it takes half of what is left over.
 */
#define SPRIG_CAESAR_UNICAST_FIXED_BYTES 128
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * With its half for groups, CAEsAR needs this many bytes of state, plus those for features and parameters.
 */
#define SPRIG_CAESAR_MIN_STATE_BYTES 264
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Bytes of CAEsAR's state for each feature value that a node can have.
 */
#define SPRIG_CAESAR_FEATURE_BYTES 5
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Bytes of CAEsAR's state for each parameter that a node can hold.
 */
#define SPRIG_CAESAR_PARAMETER_BYTES 10
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Parameters in a schema.
 */
#define SPRIG_CAESAR_MAX_PARAMETERS 8
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Destinations in a set address.
 */
#define SPRIG_CAESAR_MAX_DESTINATIONS 7
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Parameter flag: the value changes in normal operation. Its updates wait about two seconds at
 * each hop, so that those of nearby nodes travel together.
 */
#define SPRIG_PARAMETER_DYNAMIC 1
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Parameter flag: a node can have several values.
 */
#define SPRIG_PARAMETER_MULTI 2
#endif

#if defined(SPRIG_WITH_CBFR)
/**
 * CBFR needs this many bytes of state beside the node's, plus one for every two counters.
 */
#define SPRIG_CBFR_FIXED_BYTES 56
#endif

/**
 * Scheme for groups: multicast to ranges of features, and to ordinary groups.
 */
#define SPRIG_SCHEME_SMRFET 1

/**
 * Scheme for both groups and unicast: the two halves of CAEsAR.
 */
#define SPRIG_SCHEME_CAESAR 2

/**
 * Scheme for unicast: hierarchical addresses, which follow moving nodes.
 */
#define SPRIG_SCHEME_MATRIX 4

/**
 * Scheme for unicast: one counting Bloom filter per node.
 */
#define SPRIG_SCHEME_CBFR 8

/**
 * Scheme for unicast: opportunistic routing over the low-power-listening MAC. It pairs with none.
 */
#define SPRIG_SCHEME_ORPL 16

/**
 * Scheme for groups: multicast and anycast to contexts, and ordinary groups.
 */
#define SPRIG_SCHEME_CAESAR_GROUPS 32

/**
 * Scheme for unicast: a search through a Bloom filter for each child.
 */
#define SPRIG_SCHEME_CAESAR_UNICAST 64

/**
 * Scheme for unicast: every node broadcasts every packet once.
 */
#define SPRIG_SCHEME_FLOODING 128

/**
 * Option, for SMRFET: forward down by one unacknowledged link broadcast, as the paper does.
 */
#define SPRIG_OPTION_BROADCAST 1

/**
 * For `search_hops`: never search.
 */
#define SPRIG_MATRIX_NO_SEARCH 255

/**
 * CBFR mode: with repeats, an acknowledged last hop, and updates that slow down.
 */
#define SPRIG_CBFR_RELIABLE 0

/**
 * CBFR mode: exactly as published.
 */
#define SPRIG_CBFR_PAPER 1

/**
 * CBFR mode: no filters, and every node broadcasts every packet once. A baseline.
 */
#define SPRIG_CBFR_FLOOD 2

/**
 * Edge flag: the packet is the router's own. Otherwise its peer tells where it has come from.
 */
#define SPRIG_EDGE_OWN 1

/**
 * Edge flag: sprig_node_next_hop() lists a neighbour for the destination.
 */
#define SPRIG_EDGE_ADMITTED 2

/**
 * Edge flag: the scheme searches for destinations that it does not list, as Matrix and ORPL do.
 */
#define SPRIG_EDGE_SEARCHES 4

/**
 * Status flag: the node is the DODAG root.
 */
#define SPRIG_STATUS_ROOT 1

/**
 * Packet flag: the link frame names no receiver. It is a broadcast, or an anycast of ORPL.
 */
#define SPRIG_PACKET_BROADCAST 1

/**
 * Packet flag: the destination is one of the stack's addresses, or a group that it has joined.
 */
#define SPRIG_PACKET_JOINED 2

/**
 * The smallest buffer that sprig_node_poll() takes.
 */
#define SPRIG_MIN_PACKET_BYTES 116

/**
 * Counter: packets dropped because the queue was full or their hop limit ran out.
 */
#define SPRIG_COUNTER_DROPPED 0

/**
 * Counter: copies of which a neighbour acknowledged no attempt.
 */
#define SPRIG_COUNTER_UNDELIVERED 1

/**
 * Counter: second copies of a message that were suppressed.
 */
#define SPRIG_COUNTER_DUPLICATE 2

/**
 * Counter: packets that were malformed, of another wire version, not their sender's to send, or
 * beyond its share.
 */
#define SPRIG_COUNTER_REJECTED 3

/**
 * Counter: advertisements from children or neighbours that did not fit the table.
 */
#define SPRIG_COUNTER_OVERFLOW 4

/**
 * Counter: packets for one node that no branch could take.
 */
#define SPRIG_COUNTER_NO_ROUTE 5

/**
 * Counter: addresses that were refused for want of any, or taken back.
 */
#define SPRIG_COUNTER_NO_ADDRESS 6

/**
 * Counter: packets that could go no further, and were broadcast in search of their destination.
 */
#define SPRIG_COUNTER_SEARCH 7

/**
 * Counter: packets that had no stamp, since they came from a neighbour that does not run Sprig.
 */
#define SPRIG_COUNTER_UNSTAMPED 8

/**
 * Ranges in one address.
 */
#define SPRIG_MAX_RANGES 4

/**
 * Features in one tuple address.
 */
#define SPRIG_MAX_TUPLE_FEATURES 7

#if defined(SPRIG_WITH_ORPL)
/**
 * The MAC's ticks in a second.
 */
#define SPRIG_MAC_SECOND 32768
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * The MAC needs this many bytes, plus those of its queue.
 */
#define SPRIG_MAC_FIXED_BYTES 384
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Bytes of each frame of the MAC's queue.
 */
#define SPRIG_MAC_FRAME_BYTES 128
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * The longest payload of a frame.
 */
#define SPRIG_MAC_MAX_PAYLOAD 94
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Radio flag, in: there is energy on the channel, or a frame is arriving.
 */
#define SPRIG_RADIO_BUSY 1
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Radio flag, in: this node is not to sleep.
 */
#define SPRIG_RADIO_AWAKE 2
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Radio flag, out: sprig_mac_poll() has an event.
 */
#define SPRIG_RADIO_EVENT 4
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * Matrix needs this many bytes of state beside the node's, plus its entries rounded up to 8 bytes.
 */
#define SPRIG_MATRIX_FIXED_BYTES 104
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * Bytes of each entry of Matrix's table.
 */
#define SPRIG_MATRIX_ENTRY_BYTES 14
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * In a packet with the verdict SPRIG_JOINED, the offset of the sender's link-local interface
 * identifier. Its source address is the one that it holds.
 */
#define SPRIG_MATRIX_HOLDER_OFFSET 52
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * State: the node has no address yet.
 */
#define SPRIG_MATRIX_JOINING 0
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * State: its parent is the one that gave it its address.
 */
#define SPRIG_MATRIX_HOME 1
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * State: it has lost its parent, and is finding out who moved.
 */
#define SPRIG_MATRIX_SOMEONE_MOVED 2
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * State: it has another parent, and none of its children is in reach.
 */
#define SPRIG_MATRIX_NODE_MOVED 3
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * State: it has another parent, and still has children.
 */
#define SPRIG_MATRIX_PARENT_MOVED 4
#endif

/**
 * Bytes of state that a node takes before any scheme.
 */
#define SPRIG_NODE_STATE_BYTES 128

/**
 * Bytes of the queue that hold no packet.
 */
#define SPRIG_QUEUE_FIXED_BYTES 40

/**
 * Bytes of the queue that each packet takes beyond its own length.
 */
#define SPRIG_QUEUE_ENTRY_BYTES 8

/**
 * The most that state and queue may each take.
 */
#define SPRIG_MAX_BYTES 16384

#if defined(SPRIG_WITH_ORPL)
/**
 * ORPL needs this many bytes of state beside the node's, plus those for its neighbours.
 */
#define SPRIG_ORPL_FIXED_BYTES 344
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Bytes of ORPL's estimate of the link to each neighbour.
 */
#define SPRIG_ORPL_LINK_BYTES 8
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * A wake-up period, as a rank.
 */
#define SPRIG_ORPL_RANK_PERIOD 64
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * The rank of a node that has no way to the root.
 */
#define SPRIG_ORPL_DETACHED 4096
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Bytes that link security adds to a frame's payload.
 */
#define SPRIG_CIPHER_TRAILER_BYTES 12
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * The IEEE 802.15.4 security level of a secured payload.
 */
#define SPRIG_CIPHER_LEVEL 6
#endif

#if defined(SPRIG_WITH_SMRFET)
/**
 * SMRFET needs this many bytes of state, plus SPRIG_FEATURE_BYTES for each feature.
 */
#define SPRIG_SMRFET_MIN_STATE_BYTES 224
#endif

#if defined(SPRIG_WITH_SMRFET)
/**
 * Bytes of SMRFET's state for each feature value that a node can have.
 */
#define SPRIG_FEATURE_BYTES 4
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * A MAC: the start of the memory that was given to sprig_mac_init().
 */
typedef struct sprig_mac_t sprig_mac_t;
#endif

/**
 * A node: the start of the memory that was given to sprig_node_init().
 */
typedef struct sprig_node_t sprig_node_t;

/**
 * Zero or more on success; otherwise one of SPRIG_ERROR_*.
 */
typedef int16_t sprig_result_t;

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * A feature that routers aggregate.
 */
typedef struct {
  /**
   * The feature's name.
   */
  const char *name;
  /**
   * Where the first category begins. Lower values fall in it too.
   */
  int16_t min;
  /**
   * A value of the last category. Higher values fall in it too.
   */
  int16_t max;
  /**
   * Values per category. Zero means 1.
   */
  uint16_t step;
  /**
   * SPRIG_PARAMETER_* bits.
   */
  uint16_t flags;
} sprig_parameter_t;
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * What the root announces. Zero the struct first.
 */
typedef struct {
  /**
   * The parameters. May be NULL if there are none.
   */
  const sprig_parameter_t *parameters;
  /**
   * How many there are.
   */
  uint16_t count;
  /**
   * Nodes in the network. Zero means 100.
   */
  uint16_t nodes;
  /**
   * Hashes per item of a Bloom filter, 1 to 8. Zero means 3.
   */
  uint16_t hashes;
  /**
   * Bytes of the address filter: a power of two up to 64. Zero means 32.
   */
  uint16_t address_bytes;
} sprig_schema_t;
#endif

/**
 * What a border router remembers of who is on which side. Zero it first.
 */
typedef struct {
  /**
   * Private.
   */
  uint8_t bytes[203];
} sprig_edge_t;

/**
 * A whole, uncompressed IPv6 packet and the neighbour that it comes from or goes to.
 */
typedef struct {
  /**
   * The packet.
   */
  uint8_t *data;
  /**
   * Bytes at `data`.
   */
  uint16_t length;
  /**
   * SPRIG_PACKET_* bits.
   */
  uint16_t flags;
  /**
   * The neighbour's interface identifier. On input, all zero means from outside the mesh.
   */
  uint8_t peer[8];
} sprig_packet_t;

/**
 * The time, and the node's place in the tree. Zero the struct first.
 */
typedef struct {
  /**
   * The interface identifier of the preferred parent, or all zero for none.
   */
  uint8_t parent[8];
  /**
   * A millisecond clock. It may start anywhere, and wraps.
   */
  uint16_t now_ms;
  /**
   * SPRIG_STATUS_* bits.
   */
  uint16_t flags;
  /**
   * The network's /64 prefix, or all zero while it is unknown. Only unicast schemes need it.
   */
  uint8_t prefix[8];
} sprig_status_t;

/**
 * A constraint on one feature. Both ends are included.
 */
typedef struct {
  /**
   * The feature's name.
   */
  const char *name;
  /**
   * The lowest value that matches.
   */
  int16_t min;
  /**
   * The highest value that matches.
   */
  int16_t max;
} sprig_range_t;

/**
 * A feature and its value.
 */
typedef struct {
  /**
   * The feature's name.
   */
  const char *name;
  /**
   * Its value.
   */
  int16_t value;
} sprig_feature_t;

/**
 * Mobile Matrix's settings. Zero stands for each one's default.
 */
typedef struct {
  /**
   * Entries that IP children and routes share, 4 to 255. The default is 20.
   */
  uint16_t entries;
  /**
   * Imax: seconds between beacons to the parent, up to 1000. The default is 60.
   */
  uint16_t beacon_max_seconds;
  /**
   * Imin: seconds between beacons after one has failed, up to Imax. The default is 1.
   */
  uint16_t beacon_min_seconds;
  /**
   * Ik: how many of those may fail, up to 255. The default is 3.
   */
  uint16_t beacon_tries;
  /**
   * Delta: seconds from a move to the first repeat of keepRoute, 8 to 160. The default is 60.
   */
  uint16_t keep_seconds;
  /**
   * The 256ths of each range that are kept for late joiners, up to 255. The default is 16.
   */
  uint16_t reserve;
  /**
   * Hops that a packet is searched for after a link has failed: up to 15, or
   * SPRIG_MATRIX_NO_SEARCH. The default is 6.
   */
  uint16_t search_hops;
} sprig_matrix_config_t;

/**
 * CBFR's settings. Zero stands for each one's default. All nodes must agree on the first three.
 */
typedef struct {
  /**
   * One of SPRIG_CBFR_RELIABLE, SPRIG_CBFR_PAPER and SPRIG_CBFR_FLOOD.
   */
  uint16_t mode;
  /**
   * m: counters in the filter, a power of two from 16 to 512. The default is 256.
   */
  uint16_t counters;
  /**
   * h: counters per address, up to 8. The default is 3.
   */
  uint16_t hashes;
  /**
   * Beta: the highest count, 2 to 15. The default is 15.
   */
  uint16_t beta;
  /**
   * Rho: seconds in which each counter falls by one, above phi and up to 1000. The default is 40.
   */
  uint16_t rho_seconds;
  /**
   * Phi: seconds between updates. The default is 25.
   */
  uint16_t phi_seconds;
} sprig_cbfr_config_t;

/**
 * ORPL's settings. Zero stands for each one's default.
 */
typedef struct {
  /**
   * Neighbours whose links are estimated, up to 255. The default is 40.
   */
  uint16_t neighbours;
  /**
   * On the root: the least seconds between swaps of the filters, 600 to 30000. The default is
   * 1200.
   */
  uint16_t epoch_seconds;
} sprig_orpl_config_t;

/**
 * A node's settings. Zero the struct first: later releases may add fields, whose zero keeps
 * today's behaviour.
 */
typedef struct {
  /**
   * The interface identifier of the node's link-local address.
   */
  uint8_t iid[8];
  /**
   * SPRIG_SCHEME_* bits: one scheme for groups, one for unicast, or one of each.
   */
  uint16_t schemes;
  /**
   * SPRIG_OPTION_* bits.
   */
  uint16_t options;
  /**
   * Bytes of routing state: everything but the packet queue.
   */
  uint16_t state_bytes;
  /**
   * Bytes of packet queue.
   */
  uint16_t queue_bytes;
  /**
   * Seeds timer jitter and sequence numbers. Best if it differs from boot to boot.
   */
  uint16_t seed;
  /**
   * Features that the node can have, at most 255. Zero means 8.
   */
  uint16_t max_features;
  /**
   * Seconds between repeats of an unchanged summary, 10 to 1000. Zero means 300 for SMRFET and
   * 600 for CAEsAR. A parent forgets a silent child after three times as long.
   */
  uint16_t refresh_seconds;
  /**
   * CAEsAR: parameters of the schema that the node can hold, at most 8. Zero means 4.
   */
  uint16_t max_parameters;
  /**
   * Used with SPRIG_SCHEME_MATRIX.
   */
  sprig_matrix_config_t matrix;
  /**
   * Used with SPRIG_SCHEME_CBFR.
   */
  sprig_cbfr_config_t cbfr;
  /**
   * Used with SPRIG_SCHEME_ORPL.
   */
  sprig_orpl_config_t orpl;
} sprig_config_t;

#if defined(SPRIG_WITH_ORPL)
/**
 * The MAC's settings. Zero the struct first. All nodes must agree on the last three.
 */
typedef struct {
  /**
   * The interface identifier of the node's link-local address.
   */
  uint8_t iid[8];
  /**
   * Frames that the queue holds, 1 to 64.
   */
  uint16_t frames;
  /**
   * Seeds the wake-up phase and the backoffs.
   */
  uint16_t seed;
  /**
   * The time, in ticks.
   */
  uint16_t now;
  /**
   * The PAN identifier.
   */
  uint16_t pan;
  /**
   * Ticks between wake-ups, 1024 to 32768. Zero means 16384.
   */
  uint16_t period;
  /**
   * Ticks that a sender waits for an acknowledgement, 33 to 255. Zero means 33.
   */
  uint16_t gap;
} sprig_mac_config_t;
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * What the radio has heard, and then what it is to do.
 */
typedef struct {
  /**
   * In: the frame that has arrived since the last step, without its checksum. Out: the frame to
   * transmit, which lasts until the next step.
   */
  const uint8_t *data;
  /**
   * Bytes at `data`. In, zero if no frame has arrived.
   */
  uint16_t length;
  /**
   * SPRIG_RADIO_* bits.
   */
  uint16_t flags;
  /**
   * In: the time, in ticks, which may start anywhere, and wraps. Out: how long the action lasts.
   */
  uint16_t ticks;
} sprig_radio_t;
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * A frame's 6LoWPAN payload, and the neighbour that it goes to or that an event concerns.
 */
typedef struct {
  /**
   * The payload.
   */
  uint8_t *data;
  /**
   * Bytes at `data`.
   */
  uint16_t length;
  /**
   * For a frame that is done with: what sprig_mac_send() returned for it.
   */
  uint16_t slot;
  /**
   * For a frame that is done with: the wake-up periods that it was strobed for.
   */
  uint16_t rounds;
  /**
   * An interface identifier, all ones for everybody, or as sprig_node_poll() wrote it.
   */
  uint8_t peer[8];
} sprig_frame_t;
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * Where a node stands.
 */
typedef struct {
  /**
   * Its IPv6 address, if `first` is not zero.
   */
  uint8_t address[16];
  /**
   * The first 16-bit address of its range, which is its own. Zero if it has none.
   */
  uint16_t first;
  /**
   * The last address of its range.
   */
  uint16_t last;
  /**
   * One of the SPRIG_MATRIX_* states.
   */
  uint16_t state;
  /**
   * Entries of its table that are in use.
   */
  uint16_t entries;
  /**
   * The most that have been.
   */
  uint16_t peak_entries;
} sprig_matrix_status_t;
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * A job for CCM*. Fill in the first three fields, and call a sprig_cipher_begin_* function. Then
 * run CCM* with `nonce` over `secret`, in place, with the byte `clear` as additional data, and
 * have it write `mic`. Then call the matching sprig_cipher_end_* function.
 */
typedef struct {
  /**
   * In: the frame's payload.
   */
  uint8_t *data;
  /**
   * In: bytes at `data`, with the trailer, or with the room for it.
   */
  uint16_t length;
  /**
   * In: the sender's link address. A short one is followed by zeros.
   */
  uint8_t sender[8];
  /**
   * Bytes at `secret`.
   */
  uint16_t secret_length;
  /**
   * The bytes to encrypt or decrypt.
   */
  uint8_t *secret;
  /**
   * The MIC that CCM* has computed.
   */
  uint8_t mic[8];
  /**
   * The nonce.
   */
  uint8_t nonce[13];
  /**
   * The byte that is only authenticated.
   */
  uint8_t clear;
} sprig_cipher_t;
#endif

/**
 * Way: show the packet to the node, as on any other mote.
 */
#define SPRIG_WAY_MESH 0

/**
 * Way: show it to the node with SPRIG_PACKET_JOINED, and have the stack forward it out.
 */
#define SPRIG_WAY_OUT 1

/**
 * Way: send a copy out with a hop limit of 1, and then show the packet to the node.
 */
#define SPRIG_WAY_BOTH 2

/**
 * Way: drop it.
 */
#define SPRIG_WAY_NOWHERE 3

/**
 * Way: as SPRIG_WAY_BOTH. Afterwards, send an echo request for the destination out, so that a host
 * that has the address is heard. Route that request with SPRIG_EDGE_OWN alone.
 */
#define SPRIG_WAY_BOTH_AND_ASK 4

/**
 * Request to RPL: ask the neighbours for a parent, with a multicast DIS.
 */
#define SPRIG_TREE_SOLICIT 1

/**
 * Request to RPL: start a local repair.
 */
#define SPRIG_TREE_REPAIR 2

#if defined(SPRIG_WITH_ORPL)
/**
 * Action: turn the radio off. The next step may be up to 10 ms late, or early after a send.
 */
#define SPRIG_MAC_REST 0
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Action: turn the radio off, and step on time.
 */
#define SPRIG_MAC_SLEEP 1
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Action: turn the radio on, and step on time.
 */
#define SPRIG_MAC_LISTEN 2
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Action: transmit the frame with no channel check, and step when it has gone.
 */
#define SPRIG_MAC_TRANSMIT 3
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: a frame has come that did not name this node to 6LoWPAN: a broadcast or an anycast.
 */
#define SPRIG_MAC_RECEIVED 1
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: a unicast has come.
 */
#define SPRIG_MAC_RECEIVED_UNICAST 2
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: a neighbour has acknowledged the node's broadcast, or taken its anycast. See
 * sprig_orpl_handle_ack().
 */
#define SPRIG_MAC_ACKED 3
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: a frame was acknowledged, or was a broadcast.
 */
#define SPRIG_MAC_SENT 4
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: nobody acknowledged a frame.
 */
#define SPRIG_MAC_UNANSWERED 5
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Event: the channel was never free for a frame.
 */
#define SPRIG_MAC_CHANNEL_BUSY 6
#endif

/**
 * Success.
 */
#define SPRIG_OK 0

/**
 * A pointer is NULL or misaligned, or an argument is outside its documented range.
 */
#define SPRIG_ERROR_ARGUMENT -1

/**
 * The node has not been initialised, or does not know enough yet.
 */
#define SPRIG_ERROR_NOT_READY -2

/**
 * A buffer or memory budget is too small.
 */
#define SPRIG_ERROR_TOO_SMALL -3

/**
 * The scheme is not in this library, or not selected for this node.
 */
#define SPRIG_ERROR_UNSUPPORTED -4

/**
 * Two different feature names hash to the same key. Rename one.
 */
#define SPRIG_ERROR_NAME_COLLISION -5

/**
 * More ranges or features than an address holds.
 */
#define SPRIG_ERROR_TOO_MANY -6

/**
 * A range's minimum is above its maximum.
 */
#define SPRIG_ERROR_EMPTY_RANGE -7

/**
 * The scheme cannot represent the value. SMRFET takes 0 to 255.
 */
#define SPRIG_ERROR_VALUE -8

/**
 * A table has no room for another feature or child.
 */
#define SPRIG_ERROR_TABLE_FULL -9

/**
 * The node has no such feature or parameter.
 */
#define SPRIG_ERROR_NOT_FOUND -10

/**
 * The packet queue has no room.
 */
#define SPRIG_ERROR_QUEUE_FULL -11

/**
 * The packet is truncated, corrupt or from a neighbour that may not send it.
 */
#define SPRIG_ERROR_MALFORMED -12

/**
 * The packet is of another wire version.
 */
#define SPRIG_ERROR_VERSION -13

/**
 * The packet's hop limit has run out.
 */
#define SPRIG_ERROR_HOP_LIMIT -14

/**
 * The packet shows that the node and its parent are each other's parents. sprig_node_poll_tree()
 * then asks for a repair.
 */
#define SPRIG_ERROR_LOOP -15

/**
 * The neighbour has sent more requests than its share.
 */
#define SPRIG_ERROR_RATE_LIMIT -16

/**
 * Verdict: the packet does not concern Sprig. Carry on with it.
 */
#define SPRIG_PASS 0

/**
 * Verdict: Sprig has dealt with the packet. Drop it.
 */
#define SPRIG_TAKEN 1

/**
 * Verdict: the packet is for this node. Deliver it, and do not forward it.
 */
#define SPRIG_DELIVER 2

/**
 * Verdict, at the root: the packet tells that its source address has joined the network. Drop it.
 */
#define SPRIG_JOINED 3

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Gives the root the schema to announce, or a new one. Nothing of `schema` is kept. A root with
 * none aggregates addresses only, and every other node takes its parent's.
 *
 * Fails with SPRIG_ERROR_NAME_COLLISION if two names have one key, with SPRIG_ERROR_EMPTY_RANGE,
 * with SPRIG_ERROR_TOO_MANY, or with SPRIG_ERROR_TABLE_FULL above this node's max_parameters. A
 * node without the half for groups holds no parameter.
 */
sprig_result_t sprig_caesar_set_schema(sprig_node_t *node, const sprig_schema_t *schema);
#endif

#if (defined(SPRIG_WITH_CAESAR_GROUPS) || defined(SPRIG_WITH_CAESAR_UNICAST))
/**
 * Returns SPRIG_OK if the node holds the whole schema, and SPRIG_ERROR_NOT_READY while it has
 * none. SPRIG_ERROR_TABLE_FULL tells that it, or a node above it, has too low a max_parameters.
 * It then still gets its messages, along with others that it discards.
 */
sprig_result_t sprig_caesar_schema_state(sprig_node_t *node);
#endif

#if defined(SPRIG_WITH_CAESAR_GROUPS)
/**
 * Returns the bytes of the filter that parameter number `index` of `schema` gets.
 */
sprig_result_t sprig_caesar_filter_bytes(const sprig_schema_t *schema, uint16_t index);
#endif

#if defined(SPRIG_WITH_CAESAR_GROUPS)
/**
 * At the root, returns the sprig_feature_key() of a parameter whose values in the network have
 * changed since it was last returned, or else 0. Call it after polling, until it returns 0.
 */
sprig_result_t sprig_caesar_poll_change(sprig_node_t *node);
#endif

#if defined(SPRIG_WITH_CAESAR_GROUPS)
/**
 * Lists the categories of a parameter that are present at or below the node, by their lowest
 * values, in rising order. Writes at most `capacity`, and returns how many there are. A Bloom
 * filter, or one that had to be folded, adds some that are absent.
 *
 * Fails with SPRIG_ERROR_NOT_FOUND if the schema lacks the name, and with SPRIG_ERROR_NOT_READY
 * while the values of some branch are unknown.
 */
sprig_result_t sprig_caesar_values(sprig_node_t *node,
                                   const char *name,
                                   int16_t *values,
                                   uint16_t capacity);
#endif

#if defined(SPRIG_WITH_CAESAR_GROUPS)
/**
 * Turns the 16-byte `address`, from sprig_node_build_address(), into one that reaches a single
 * matching node.
 */
sprig_result_t sprig_caesar_make_anycast(uint8_t *address);
#endif

#if defined(SPRIG_WITH_CAESAR_GROUPS)
/**
 * Writes to `address` the 16-byte multicast address of `count` nodes, whose 16-byte addresses
 * stand one after another at `destinations`. Fails with SPRIG_ERROR_TOO_MANY.
 */
sprig_result_t sprig_caesar_set_address(uint8_t *address,
                                        const uint8_t *destinations,
                                        uint16_t count);
#endif

/**
 * On a root that is a border router, with a unicast scheme: returns a packet's SPRIG_WAY_*. Call it
 * once for each packet, before the node sees that. `prefix` is the mesh's 8 bytes, and `flags` are
 * SPRIG_EDGE_* bits.
 */
sprig_result_t sprig_edge_route(sprig_edge_t *edge,
                                const sprig_packet_t *packet,
                                const uint8_t *prefix,
                                uint16_t flags);

/**
 * Gives the node the time and its place in the tree. Call it before each other event, and when
 * the deadline has come.
 */
sprig_result_t sprig_node_handle_status(sprig_node_t *node, const sprig_status_t *status);

/**
 * Gives the node the multicast addresses that the stack has joined: `count` pointers, each to 16
 * bytes or NULL. The list replaces the last one. Link-local groups are ignored.
 */
sprig_result_t sprig_node_handle_groups(sprig_node_t *node,
                                        const uint8_t *const *groups,
                                        uint16_t count);

/**
 * Shows the node a received packet, before the stack has looked at it. Returns a verdict. After
 * an error, drop the packet.
 */
sprig_result_t sprig_node_handle_input(sprig_node_t *node, const sprig_packet_t *packet);

/**
 * Shows the node a packet that the stack is about to route, unless it came from
 * sprig_node_poll(). Returns SPRIG_PASS or SPRIG_TAKEN. After an error, drop the packet.
 */
sprig_result_t sprig_node_handle_output(sprig_node_t *node, const sprig_packet_t *packet);

/**
 * Asks for the next packet to give to the link. Call it after each event.
 *
 * On entry, `data` and `length` describe a buffer that holds the longest packet ever shown to the
 * node, and at least SPRIG_MIN_PACKET_BYTES. Returns 1 with the packet, its length, flags and
 * peer filled in, or 0 if nothing is due; the buffer and the peer are scratch space either way.
 * After a 1, no other packet follows until sprig_node_handle_sent().
 */
sprig_result_t sprig_node_poll(sprig_node_t *node, sprig_packet_t *packet);

/**
 * Returns what RPL is to do: SPRIG_TREE_SOLICIT, SPRIG_TREE_REPAIR, or 0 for nothing. Call it after
 * polling. Each request is returned once.
 */
sprig_result_t sprig_node_poll_tree(sprig_node_t *node);

/**
 * Returns 1 if an IPv6 packet of `packet_bytes` would be queued now, at no other packet's cost, and
 * otherwise 0. Room comes with later events, so ask again after each poll.
 *
 * Fails with SPRIG_ERROR_TOO_SMALL if even the empty queue could not hold it.
 */
sprig_result_t sprig_node_has_room(sprig_node_t *node, uint16_t packet_bytes);

/**
 * Gives the link's result for the last polled packet. `ok` is non-zero if every frame of it was
 * sent and, unless it was a broadcast, acknowledged.
 */
sprig_result_t sprig_node_handle_sent(sprig_node_t *node, uint16_t ok);

/**
 * Returns the milliseconds, 16 to 16384, from the last status until the node next needs a status
 * and a poll. Ask after polling.
 */
sprig_result_t sprig_node_deadline(sprig_node_t *node);

/**
 * The forwarding decision alone: lists the neighbours below this node that would get a packet for
 * the 16-byte `destination`. Start with 8 zero bytes at `neighbour`. Each call returns 1 and
 * replaces them with the next interface identifier, or returns 0 at the end. All ones stands for
 * a broadcast to children that did not fit the table.
 */
sprig_result_t sprig_node_next_hop(sprig_node_t *node,
                                   const uint8_t *destination,
                                   uint8_t *neighbour);

/**
 * Returns 1 if a unicast scheme can be expected to find this node, and otherwise 0.
 */
sprig_result_t sprig_node_is_reachable(sprig_node_t *node);

/**
 * Reads one of SPRIG_COUNTER_* into `count`. Counters wrap.
 */
sprig_result_t sprig_node_counter(sprig_node_t *node, uint16_t counter, uint16_t *count);

/**
 * Gives the node a feature, or replaces its values. The name is not kept.
 *
 * Fails with SPRIG_ERROR_NAME_COLLISION, SPRIG_ERROR_TABLE_FULL or SPRIG_ERROR_VALUE.
 */
sprig_result_t sprig_node_set_feature(sprig_node_t *node, const char *name, int16_t value);

/**
 * Gives a feature one more value. A range matches if any of the values lies in it. Each value
 * takes a place in the feature table. Fails as sprig_node_set_feature() does.
 */
sprig_result_t sprig_node_add_feature(sprig_node_t *node, const char *name, int16_t value);

/**
 * Takes a feature away, with all its values. Fails with SPRIG_ERROR_NOT_FOUND or SPRIG_ERROR_NAME_COLLISION.
 */
sprig_result_t sprig_node_remove_feature(sprig_node_t *node,
                                         const char *name);

/**
 * Writes to `address` the 16-byte multicast address of the nodes that meet all `count` ranges.
 *
 * Fails with SPRIG_ERROR_TOO_MANY, SPRIG_ERROR_EMPTY_RANGE, SPRIG_ERROR_VALUE, or with
 * SPRIG_ERROR_NAME_COLLISION if a name collides with another range's or with a feature of this
 * node. No range at all is SPRIG_ERROR_ARGUMENT.
 */
sprig_result_t sprig_node_build_address(sprig_node_t *node,
                                        uint8_t *address,
                                        const sprig_range_t *ranges,
                                        uint16_t count);

/**
 * Writes to `address` the 16-byte tuple address of `count` features. A stock RPL Classic node
 * advertises those features by joining it.
 *
 * Fails with SPRIG_ERROR_TOO_MANY, SPRIG_ERROR_VALUE or SPRIG_ERROR_NAME_COLLISION.
 */
sprig_result_t sprig_tuple_address(uint8_t *address,
                                   const sprig_feature_t *features,
                                   uint16_t count);

/**
 * Returns the key, 1 to 255, that stands for a feature's name in addresses.
 */
sprig_result_t sprig_feature_key(const char *name);

/**
 * Sets up a node, or resets one, in state_bytes + queue_bytes bytes at `node`. That memory is
 * aligned like a pointer, and must not move afterwards.
 *
 * Fails with SPRIG_ERROR_UNSUPPORTED for a scheme that this library lacks, and with
 * SPRIG_ERROR_TOO_SMALL for a budget below the minimum. The memory is then as it was.
 */
sprig_result_t sprig_node_init(sprig_node_t *node, const sprig_config_t *config);

#if defined(SPRIG_WITH_ORPL)
/**
 * Sets up a MAC, or resets one, in SPRIG_MAC_FIXED_BYTES + frames * SPRIG_MAC_FRAME_BYTES bytes.
 * The contract for a node's memory and calls holds for it too.
 */
sprig_result_t sprig_mac_init(sprig_mac_t *mac, const sprig_mac_config_t *config);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Takes what the radio has heard, and returns its next action. Call it again when that is over.
 *
 * `node` is the ORPL node that judges anycasts, and counts the frames of another MAC or wire
 * version in SPRIG_COUNTER_REJECTED. Pass NULL if there is none, or if a call on it has been
 * interrupted.
 */
sprig_result_t sprig_mac_step(sprig_mac_t *mac, sprig_radio_t *radio, sprig_node_t *node);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Queues a frame of 1 to SPRIG_MAC_MAX_PAYLOAD bytes, and returns its slot, which is below the
 * number of frames. `node` is the ORPL node whose polled packet it is part of, or else NULL.
 */
sprig_result_t sprig_mac_send(sprig_mac_t *mac, const sprig_frame_t *frame, sprig_node_t *node);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Returns the next event, or 0 if there is none. On entry, `data` and `length` describe a buffer
 * of at least SPRIG_MAC_MAX_PAYLOAD bytes. A longer payload, which only a stranger sends, is cut.
 */
sprig_result_t sprig_mac_poll(sprig_mac_t *mac, sprig_frame_t *frame);
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * Reads where the node stands. The stack is to hold the address, and to prefer it as a source.
 */
sprig_result_t sprig_matrix_status(sprig_node_t *node, sprig_matrix_status_t *status);
#endif

#if defined(SPRIG_WITH_MATRIX)
/**
 * On the root: asks the holder of the 16-byte `address` to report. If there is one, its answer
 * gets the verdict SPRIG_JOINED.
 */
sprig_result_t sprig_matrix_identify(sprig_node_t *node, const uint8_t *address);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Tells the node of a SPRIG_MAC_ACKED event, with the neighbour's 8-byte interface identifier.
 */
sprig_result_t sprig_orpl_handle_ack(sprig_node_t *node, const uint8_t *neighbour);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Returns the node's rank: the wake-up periods that a packet can expect to take to the root, times
 * SPRIG_ORPL_RANK_PERIOD; or SPRIG_ORPL_DETACHED.
 */
sprig_result_t sprig_orpl_rank(sprig_node_t *node);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Begins to secure a payload, which is followed by SPRIG_CIPHER_TRAILER_BYTES of room. Advances
 * the 4 bytes at `counter`, which should start at random: from zero, each life of a mote would
 * repeat the nonces of the last. Fails with SPRIG_ERROR_MALFORMED if the payload is empty, or
 * would no longer fit a frame.
 */
sprig_result_t sprig_cipher_begin_seal(sprig_cipher_t *cipher, uint8_t *counter);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Completes the trailer, after CCM* has encrypted.
 */
sprig_result_t sprig_cipher_end_seal(sprig_cipher_t *cipher);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Begins to read a secured payload. Fails with SPRIG_ERROR_MALFORMED if none has that length.
 */
sprig_result_t sprig_cipher_begin_open(sprig_cipher_t *cipher);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * After CCM* has decrypted, returns the payload's length without the trailer, or
 * SPRIG_ERROR_MALFORMED if it is not authentic.
 */
sprig_result_t sprig_cipher_end_open(sprig_cipher_t *cipher);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * Begins to derive the PAN identifier on the air, which differs from key to key. It reads none of
 * the job's fields.
 */
sprig_result_t sprig_cipher_begin_pan(sprig_cipher_t *cipher);
#endif

#if defined(SPRIG_WITH_ORPL)
/**
 * After CCM* has encrypted, turns the configured identifier at `pan` into the one on the air.
 */
sprig_result_t sprig_cipher_end_pan(sprig_cipher_t *cipher, uint16_t *pan);
#endif

#if defined(SPRIG_WITH_SMRFET)
/**
 * On RPL Classic, shows the node a packet that sprig_node_handle_input() passed. Takes it if it
 * is a DAO for a group or a feature tuple. `lifetime_unit` is the DODAG's, in seconds.
 */
sprig_result_t sprig_node_handle_dao(sprig_node_t *node,
                                     const sprig_packet_t *packet,
                                     uint16_t lifetime_unit);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SPRIG_H_ */
