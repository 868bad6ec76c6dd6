//! A list endpoint that takes a filter in any dialect, holds it to a schema and to one tenant's rows,
//! and runs it in SQLite.
//!
//! ```text
//! cargo run -p polyq-example-service [ADDRESS]
//! curl -G 127.0.0.1:3000/tenants/1/tasks --data-urlencode 'filter=priority >= 3'
//! ```

mod database;
mod failure;
mod list;

use std::error::Error;
use std::sync::Arc;

use axum::Router;
use axum::routing::get;
use tokio::net::TcpListener;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:3000".to_owned());
    let service = Arc::new(list::Service::new(database::Database::with_sample_tasks()?)?);
    let routes = Router::new().route("/tenants/{tenant}/tasks", get(list::list_tasks)).with_state(service);

    let listener = TcpListener::bind(address).await?;
    println!("listening on {}", listener.local_addr()?);
    Ok(axum::serve(listener, routes).await?)
}
