#ifndef PROJECT_CONF_H_
#define PROJECT_CONF_H_

/* The default. A longer period saves energy while the network is quiet. */
#define SPRIG_CONF_LPL_PERIOD_MS 500

/* Tmote Sky has 10 KB of RAM, and the MAC's interrupt needs some stack. */
#ifdef __MSP430__
#define SPRIG_CONF_ORPL_NEIGHBOURS 16
#define SPRIG_CONF_LPL_FRAMES 4
#define QUEUEBUF_CONF_NUM 4
/* Its flash is short too, and ORPL uses no DAO and no neighbour discovery. */
#define RPL_CONF_WITH_DAO_ACK 0
#define UIP_CONF_ND6_SEND_NA 0
#endif

#endif /* PROJECT_CONF_H_ */
