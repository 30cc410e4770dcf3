<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: anycast with a reply</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

/** Fails unless `mote`'s request draws one reply, from one of `servers`. */
function expectServer(mote, ranges, servers) {
  const message = send(mote, `anycast ${ranges}`, [mote]);
  expectDelivery(`a reply to mote ${mote} for ${ranges}`, [message]);
  const reached = requested[message];
  if (reached.length !== 1 || servers.indexOf(reached[0]) < 0) {
    fail(`the request reached motes ${reached}, and not one of ${servers}`);
  }
}

bootAndJoin(EVERYONE);
announceSchema();

expectServer(1, "kind 2 3 temp 22 27", WARM_MOTES);
expectServer(7, "kind 2 2", [6]);
expectServer(8, "kind 2 2", [9]);
expectServer(9, "kind 4 4", [5]);
// The sender is passed over.
expectServer(7, "kind 3 3", [4]);
// The branch of mote 4 has this kind and this temperature, but on different motes.
expectServer(7, "kind 2 2 temp 24 24", [9]);

const unanswered = send(6, "anycast kind 4 4 temp 28 28", []);
sleep(60);
if (requested[unanswered]) {
  fail(`motes ${requested[unanswered]} got a request that matches nobody`);
}

// Mote 5 still lists its dead child, and has to search on.
powerOff(6);
expectServer(7, "kind 2 2", [2, 9]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
