<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>ORPL: stock RPL on the MAC</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/lpl.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' lpl.cooja</commands>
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
// Each DAO takes a few wake-up periods.
sleep(120);

for (const bytes of [16, 200]) {
  setPayload(1, bytes);
  const messages = EVERYONE.slice(1).map((to) => {
    sleep(20);
    return send(1, `echo ${addresses[to]}`, [1]);
  });
  expectDelivery(`${bytes} bytes to every mote and back`, messages);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
