//! Queries on plain Rust structs, without converting them. A type that implements `Serialize` needs
//! none of this, unless it must not be copied: see `Query::matches_serialized`.
//!
//!     cargo run -p polyq --example own_type

use polyq::{Dialect, Node, Query, View};

struct Task {
    title: String,
    priority: u8,
    owner: Option<String>,
    tags: Vec<String>,
}

/// One variant for each kind of thing that a query can reach.
#[derive(Clone, Copy)]
enum Handle<'a> {
    Tasks(&'a [Task]),
    Task(&'a Task),
    Tags(&'a [String]),
    Scalar(View<'a>),
}

impl<'a> Node<'a> for Handle<'a> {
    fn view(self) -> View<'a> {
        match self {
            Self::Tasks(_) | Self::Tags(_) => View::List,
            Self::Task(_) => View::Object,
            Self::Scalar(view) => view,
        }
    }

    fn items(self) -> impl Iterator<Item = Self> {
        (0..).map_while(move |index| self.at(index))
    }

    fn at(self, index: usize) -> Option<Self> {
        match self {
            Self::Tasks(tasks) => tasks.get(index).map(Self::Task),
            Self::Tags(tags) => tags.get(index).map(|tag| Self::Scalar(View::String(tag))),
            _ => None,
        }
    }

    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        ["title", "priority", "owner", "tags"].into_iter().filter_map(move |key| Some((key, self.get(key)?)))
    }

    fn get(self, key: &str) -> Option<Self> {
        let Self::Task(task) = self else { return None };
        Some(match key {
            "title" => Self::Scalar(View::String(&task.title)),
            "priority" => Self::Scalar(View::Number(task.priority.into())),
            // A task without an owner has no such field. `View::Null` would be a field that is null.
            "owner" => Self::Scalar(View::String(task.owner.as_ref()?)),
            "tags" => Self::Tags(&task.tags),
            _ => return None,
        })
    }
}

fn main() -> polyq::Result<()> {
    let tasks = [
        Task { title: "Fix the login".into(), priority: 5, owner: None, tags: vec!["bug".into()] },
        Task { title: "Write the manual".into(), priority: 2, owner: Some("Ada".into()), tags: vec![] },
    ];

    // A match is a handle, so it leads back to the struct.
    let urgent = Query::parse(Dialect::Expr, r#"priority >= 3 && !exists(owner) && tags.contains("bug")"#)?;
    for found in urgent.select(Handle::Tasks(&tasks))? {
        if let Some(Handle::Task(task)) = found.as_node() {
            println!("urgent: {}", task.title);
        }
    }

    let titles = Query::parse(Dialect::JmesPath, "sort_by(@, &priority)[].title")?;
    println!("by priority: {}", titles.eval(Handle::Tasks(&tasks))?);

    let owned = Query::parse(Dialect::Kql, "[owner] > title")?;
    println!("owned: {}", owned.eval(Handle::Tasks(&tasks))?);
    Ok(())
}
