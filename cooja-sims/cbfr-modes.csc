<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CBFR: the three modes</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/cbfr.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' cbfr.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/cbfr-paper.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' cbfr-paper.cooja</commands>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/flood.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' flood.cooja</commands>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// A network for each mode:  4 - 1 - 2 - 3
//                                   |
//                                   5
const PLACES = [[0, 0], [40, 0], [80, 0], [-40, 0], [40, 40]];
// Data packets from 1 to 3, from 5 to 3, and from 1 to nobody.
const COSTS = [[2, 4, 0], [2, 4, 0], [4, 4, 5]];

COSTS.forEach((costs, type) => {
  const motes = PLACES.map((_, index) => 10 * type + index + 1);
  motes.forEach((mote, index) => {
    if (mote !== 1) {
      powerOn(mote, [PLACES[index][0], PLACES[index][1] + 200 * type], type);
    }
  });
  command(motes[0], "root");
  awaitJoin(motes);

  [motes[0], motes[4]].forEach((from, index) => {
    expectDataSent(motes, costs[index], () =>
      expectDelivery(`mode ${type}, from mote ${from}`, [
        send(from, `send ${addresses[motes[2]]}`, [motes[2]]),
      ])
    );
  });
  expectDataSent(motes, costs[2], () => {
    send(motes[0], "send fd00::777", []);
    sleep(30);
  });
});
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
