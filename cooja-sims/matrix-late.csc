<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Mobile Matrix: late joiners</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/matrix.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' matrix.cooja</commands>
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
for (const name of ["motes", "ledger", "bench", "field", "matrix"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

firmware.features = false;
const EARLY = [1, 2, 4, 8];
EARLY.forEach(boot);
awaitAddresses(EARLY);
const early = () => String(EARLY.map((mote) => addresses[mote]));
const given = early();

// A child of the root, a child of a leaf, and a whole branch.
for (const late of [[3], [9], [5, 6, 7]]) {
  late.forEach(boot);
  awaitAddresses(late);
}
expectAllPairs("early and late", EVERYONE);
if (early() !== given) {
  fail("an early mote's address has changed");
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
