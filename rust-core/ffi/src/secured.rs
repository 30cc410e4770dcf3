//! Link security for the low-power-listening MAC. Each job has a call before the platform's CCM*,
//! and one after it.

use core::ptr::NonNull;
use core::slice;

use sprig_core::Error;
use sprig_core::wire::secured::{self, Secured};

use crate::result::{SPRIG_OK, borrow_mut, run, sprig_result_t};

/// Bytes that link security adds to a frame's payload.
pub const SPRIG_CIPHER_TRAILER_BYTES: u16 = 12;
/// The IEEE 802.15.4 security level of a secured payload.
pub const SPRIG_CIPHER_LEVEL: u16 = 6;

const _: () = {
    assert!(SPRIG_CIPHER_TRAILER_BYTES as usize == secured::TRAILER_LEN);
    assert!(SPRIG_CIPHER_LEVEL == secured::LEVEL as u16);
};

/// A job for CCM*. Fill in the first three fields, and call a sprig_cipher_begin_* function. Then
/// run CCM* with `nonce` over `secret`, in place, with the byte `clear` as additional data, and
/// have it write `mic`. Then call the matching sprig_cipher_end_* function.
#[repr(C)]
pub struct sprig_cipher_t {
    /// In: the frame's payload.
    pub data: *mut u8,
    /// In: bytes at `data`, with the trailer, or with the room for it.
    pub length: u16,
    /// In: the sender's link address. A short one is followed by zeros.
    pub sender: [u8; 8],
    /// Bytes at `secret`.
    pub secret_length: u16,
    /// The bytes to encrypt or decrypt.
    pub secret: *mut u8,
    /// The MIC that CCM* has computed.
    pub mic: [u8; 8],
    /// The nonce.
    pub nonce: [u8; 13],
    /// The byte that is only authenticated.
    pub clear: u8,
}

impl sprig_cipher_t {
    fn begin(&mut self, secured: Secured<'_>) -> sprig_result_t {
        secured::emit_nonce(&mut self.nonce, &self.sender, secured.counter);
        self.clear = secured.clear;
        self.secret_length = secured.secret.len() as u16;
        self.secret = secured.secret.as_mut_ptr();
        SPRIG_OK
    }
}

/// A job, and the parts of its payload.
unsafe fn parts<'a>(
    cipher: *mut sprig_cipher_t,
) -> Result<(&'a mut sprig_cipher_t, Secured<'a>), Error> {
    // SAFETY: the caller passes NULL or a valid job, with `length` writable bytes outside it.
    let (cipher, payload) = unsafe {
        let cipher = borrow_mut(cipher)?;
        borrow_mut(cipher.data)?;
        let payload = slice::from_raw_parts_mut(cipher.data, cipher.length.into());
        (cipher, payload)
    };
    Ok((cipher, Secured::parse(payload).ok_or(Error::Malformed)?))
}

/// Begins to secure a payload, which is followed by SPRIG_CIPHER_TRAILER_BYTES of room. Advances
/// the 4 bytes at `counter`, which should start at random: from zero, each life of a mote would
/// repeat the nonces of the last. Fails with SPRIG_ERROR_MALFORMED if the payload is empty, or
/// would no longer fit a frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_begin_seal(
    cipher: *mut sprig_cipher_t,
    counter: *mut u8,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (counter, (cipher, mut secured)) =
            unsafe { (borrow_mut(counter.cast())?, parts(cipher)?) };
        secured.emit_counter(counter);
        Ok(cipher.begin(secured))
    })
}

/// Completes the trailer, after CCM* has encrypted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_end_seal(cipher: *mut sprig_cipher_t) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (cipher, secured) = unsafe { parts(cipher) }?;
        *secured.mic = cipher.mic;
        Ok(SPRIG_OK)
    })
}

/// Begins to read a secured payload. Fails with SPRIG_ERROR_MALFORMED if none has that length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_begin_open(cipher: *mut sprig_cipher_t) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe { parts(cipher) }.map(|(cipher, secured)| cipher.begin(secured)))
}

/// After CCM* has decrypted, returns the payload's length without the trailer, or
/// SPRIG_ERROR_MALFORMED if it is not authentic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_end_open(cipher: *mut sprig_cipher_t) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (cipher, secured) = unsafe { parts(cipher) }?;
        if !secured.has_mic(&cipher.mic) {
            return Err(Error::Malformed);
        }
        Ok((cipher.length - SPRIG_CIPHER_TRAILER_BYTES) as sprig_result_t)
    })
}

/// Begins to derive the PAN identifier on the air, which differs from key to key. It reads none of
/// the job's fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_begin_pan(cipher: *mut sprig_cipher_t) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let cipher = unsafe { borrow_mut(cipher) }?;
        secured::emit_nonce(&mut cipher.nonce, &[0; 8], &[0; 4]);
        (cipher.clear, cipher.secret_length) = (0, 0);
        cipher.secret = NonNull::dangling().as_ptr();
        Ok(SPRIG_OK)
    })
}

/// After CCM* has encrypted, turns the configured identifier at `pan` into the one on the air.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_cipher_end_pan(
    cipher: *mut sprig_cipher_t,
    pan: *mut u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (cipher, pan) = unsafe { (borrow_mut(cipher)?, borrow_mut(pan)?) };
        *pan = secured::pan(*pan, &cipher.mic);
        Ok(SPRIG_OK)
    })
}
