<?xml version="1.0" encoding="UTF-8"?>
<!--
  Emulated Tmote Sky motes route up and down three hops, with radios that sleep.
  Put examples/orpl's ready firmware beside this file as orpl-example.sky.

            2
      1           4     5      Mote 1 is the root.
            3
-->
<simconf version="2023090101">
  <simulation>
    <title>ORPL on Tmote Sky</title>
    <randomseed>1</randomseed>
    <motedelay_us>1000000</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50.0</transmitting_range>
      <interference_range>50.0</interference_range>
      <success_ratio_tx>1.0</success_ratio_tx>
      <success_ratio_rx>1.0</success_ratio_rx>
    </radiomedium>
    <motetype>
      org.contikios.cooja.mspmote.SkyMoteType
      <description>ORPL example</description>
      <firmware>[CONFIG_DIR]/orpl-example.sky</firmware>
      <moteinterface>org.contikios.cooja.interfaces.Position</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspClock</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspMoteID</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.Msp802154Radio</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspSerial</moteinterface>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="0" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>1</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="40" y="15" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>2</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="40" y="-15" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>3</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="80" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>4</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="120" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>5</id>
        </interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(720000);

// Each mote's first readings may go before the root has heard of it.
var MOTES = [2, 3, 4, 5], FIRST = 4, LAST = 9;
var seen = {}, finished = 0, faults = [];

while(finished < MOTES.length) {
  YIELD();
  var found = /(sending|confirmed) (\d+)/.exec(msg);
  if(!found) {
    continue;
  }
  var number = Number(found[2]);
  log.log((time / 1e6).toFixed(1) + " s: mote " + id + " " + found[0] + "\n");
  if(found[1] == "sending") {
    finished += number == LAST + 1 ? 1 : 0;
  } else if(seen[id + "/" + number]) {
    faults.push("mote " + id + " got confirmation " + number + " twice");
  } else {
    seen[id + "/" + number] = true;
  }
}

MOTES.forEach(function(mote) {
  for(var n = FIRST; n <= LAST; n++) {
    if(!seen[mote + "/" + n]) {
      faults.push("mote " + mote + " missed confirmation " + n);
    }
  }
});

if(faults.length > 0) {
  log.log(faults.join("\n") + "\n");
  log.testFailed();
} else {
  log.log("motes " + MOTES + " each got confirmations " + FIRST + " to " + LAST + " once\n");
  log.testOK();
}
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
