<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any pair of schemes: groups and unicast side by side</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/bench.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' bench.cooja</commands>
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
TIMEOUT(20000000);
for (const name of ["motes", "ledger", "bench", "field", "faults"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

EVERYONE.forEach(boot);
command(1, "info");
if (!under.scheme.groups || !under.scheme.unicast) {
  fail(`${under.name} is not a pair`);
}
if (under.hasSchema) {
  setSchema();
}
command(5, "join ff05::abcd");
awaitJoin(EVERYONE);
sleep(480);

function expectTraffic(what, warm) {
  for (const mote of [1, 7]) {
    expectDelivery(`${what}: a range from mote ${mote}`, [send(mote, WARM, warm)]);
    expectDelivery(`${what}: a group from mote ${mote}`, [send(mote, "send ff05::abcd", [5])]);
  }
  expectAllPairs(`${what}: unicast`, [1, 3, 6, 7, 9]);
}

expectTraffic("at first", WARM_MOTES);
command(6, "set temp 5");
command(2, "set temp 23");
sleep(60);
expectTraffic("with new values", [2, 4, 9]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
