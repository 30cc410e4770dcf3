<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>ORPL: reboots</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/orpl.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' orpl.cooja</commands>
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

firmware.features = false;
bootAndJoin(EVERYONE);
// The filters climb one hop with each beacon.
sleep(240);

const across = () => send(9, `echo ${addresses[7]}`, [9]);
expectDelivery("before", [across()]);

for (const mote of [1, 5]) {
  powerOff(mote);
  boot(mote);
  expectRecovery(`a reboot of mote ${mote}`, 300, across);
  sleep(60);
  expectDelivery("after", [send(1, `echo ${addresses[6]}`, [1])]);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
