<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>SMRFET: senders, bursts and fragments</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/smrfet.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' smrfet.cooja</commands>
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

bootAndJoin(EVERYONE);

expectDelivery("from the root", [send(1, WARM, WARM_MOTES)]);
expectDelivery("from a leaf", [send(7, WARM, WARM_MOTES)]);
expectDelivery("from a router", [send(5, WARM, WARM_MOTES)]);
expectDelivery("from a mote that matches", [send(6, WARM, [4, 9])]);
expectDelivery("to the root", [send(9, "range kind 0 0", [1])]);

for (const sender of [1, 7]) {
  const burst = [];
  while (burst.length < 20) {
    burst.push(send(sender, WARM, WARM_MOTES));
  }
  expectDelivery(`a burst of 20 from mote ${sender}`, burst);
}

for (const sender of [1, 7]) {
  setPayload(sender, 400);
  expectDelivery(`400 bytes from mote ${sender}`, [send(sender, WARM, WARM_MOTES)]);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
