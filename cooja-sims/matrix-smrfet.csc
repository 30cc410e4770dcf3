<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Mobile Matrix with SMRFET: a range reaches a mote that has moved</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/matrix+smrfet.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' matrix+smrfet.cooja</commands>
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

EVERYONE.forEach(boot);
awaitAddresses(EVERYONE);
sleep(60);
expectDelivery("at home", [send(1, WARM, WARM_MOTES)]);

for (const position of [[-40, 40], FIELD[6].position]) {
  moveTo(6, position);
  sleep(DETECTION + 10);
  expectDelivery(`mote 6 is at ${position}`, [
    send(1, WARM, WARM_MOTES),
    send(7, WARM, WARM_MOTES),
    send(9, `echo ${addresses[6]}`, [9]),
  ]);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
