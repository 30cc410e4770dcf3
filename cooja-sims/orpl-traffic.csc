<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>ORPL: up, down and across</title>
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

for (const bytes of [16, 200]) {
  EVERYONE.forEach((mote) => setPayload(mote, bytes));
  for (const from of [1, 7, 9]) {
    const messages = EVERYONE.filter((mote) => mote !== from).map((to) => {
      sleep(10);
      return send(from, `send ${addresses[to]}`, [to]);
    });
    expectDelivery(`${bytes} bytes from mote ${from} to every other`, messages);
  }
}

// A packet turns at the first common ancestor.
expectDataSent([1, 8, 9], 0, () =>
  expectDelivery("within a branch", [send(7, `send ${addresses[4]}`, [4])])
);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
