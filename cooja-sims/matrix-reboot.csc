<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Mobile Matrix: the root, a router and a leaf reboot</title>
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
EVERYONE.forEach(boot);
awaitAddresses(EVERYONE);
sleep(60);

for (const mote of [1, 5, 9]) {
  const before = addresses[mote];
  powerOff(mote);
  delete addresses[mote];
  boot(mote);
  awaitAddresses([mote]);
  if (addresses[mote] !== before) {
    fail(`mote ${mote} had ${before}, and now has ${addresses[mote]}`);
  }
  expectRecovery(`a reboot of mote ${mote}`, 30, () => send(9, `echo ${addresses[7]}`, [9]));
  expectAllPairs("after", [1, 3, 5, 6, 9]);
}
awaitAddresses(EVERYONE);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
