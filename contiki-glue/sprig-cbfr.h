/* What only CBFR needs of RPL. */
#ifndef SPRIG_CBFR_H_
#define SPRIG_CBFR_H_

/* Has RPL ask for a parent soon after boot. */
void sprig_cbfr_init(void);

#endif /* SPRIG_CBFR_H_ */
