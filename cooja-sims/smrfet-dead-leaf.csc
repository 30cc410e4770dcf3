<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>SMRFET: a dead leaf is forgotten</title>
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
expectDataSent([1], 2, () => expectDelivery("two branches", [send(1, WARM, WARM_MOTES)]));

// Mote 8 keeps it for three refresh periods at most, and then tells the root.
powerOff(9);
expectDelivery("past a dead leaf", [send(1, WARM, [4, 6])]);
sleep(925);
expectDataSent([1], 1, () => expectDelivery("one branch", [send(1, WARM, [4, 6])]));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
