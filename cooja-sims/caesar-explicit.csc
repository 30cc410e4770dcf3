<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: explicit multicast</title>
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

/** Sends to a set of motes, and counts the copies. */
function expectCopies(from, motes, copies) {
  const line = `xcast ${motes.map((mote) => addresses[mote]).join(" ")}`;
  expectDataSent(EVERYONE, copies, () =>
    expectDelivery(`from mote ${from} to ${motes}`, [send(from, line, motes)])
  );
}

bootAndJoin(EVERYONE);

expectCopies(1, [9], 2);
expectCopies(1, [6, 7], 5);
expectCopies(1, [4, 6, 7, 8, 9], 7);
expectCopies(6, [7, 9], 7);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
