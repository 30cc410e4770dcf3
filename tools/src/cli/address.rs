//! `sprig address`.

use anyhow::Result;
use clap::Args;
use sprig::address;
use sprig::scheme::Stack;

#[derive(Args)]
pub struct Address {
    /// A query such as 'kind=2..3,temp=22..27', or an address such as ff1d:6d02:37b:161b::
    #[arg(value_name = "QUERY|ADDRESS")]
    text: String,
    /// For a query: whose address to build: smrfet, caesar or caesar-groups, alone or in a pair
    #[arg(long, value_name = "NAME[,NAME]", default_value = "smrfet")]
    scheme: Stack,
    /// For a query: reach one matching node, with caesar or caesar-groups
    #[arg(long)]
    anycast: bool,
    /// For an address: the feature names to try, since it holds only their hashes
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    names: Vec<String>,
}

impl Address {
    pub fn perform(self) -> Result<String> {
        match self.text.trim().parse() {
            Ok(given) => address::decode(given, &self.names),
            Err(_) => Ok(address::encode(&self.text, &self.scheme, self.anycast)?.to_string()),
        }
    }
}
